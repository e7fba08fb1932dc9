package io.loadctl.protocols.registry;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DescriptorsTest {

  @Test
  void journaldGetsNativeFieldsAndATextWithItsLength() {
    assertThat(Flags.firstMessage("pattern \"a\\nb\" sd x.y=1 target journald://".split(" ")))
        .isEqualTo(
            "PRIORITY=5\nSYSLOG_FACILITY=1\nSYSLOG_IDENTIFIER=loadctl\nSD_X_Y=1\n"
                + "LOADCTL_RUN=r0r1r2r3\nMESSAGE\n\3\0\0\0\0\0\0\0a\nb\n");
  }

  @ParameterizedTest
  @CsvSource({
    "rfc5424, tcp://h, (?s)<.*hi\\n",
    "rfc3164, tls://h, \\d+ <.*hi",
    "raw, tls://h, hi\\n",
    "rfc5424, udp://h, <.*hi",
    "gelf, tcp://h, \\{.*}\\x00",
    "gelf, tls://h, \\{.*}\\x00",
    "gelf, udp://h, \\{.*}",
    "gelf, http://h/gelf, \\{.*}\\n",
    "gelf, file:x, \\{.*}\\n",
    "json, tcp://h, \\{.*}\\n"
  })
  void theFramingIsWhatReceiversExpect(String format, String target, String expected) {
    assertThat(Flags.firstMessage("pattern", "hi", "format", format, "target", target))
        .matches(expected);
  }

  @Test
  void onAUnixSocketRfc3164IsLibcsFormWithoutAHost() {
    assertThat(
            Flags.firstMessage(
                "format rfc3164 pattern hi log-pid true target unixgram:///dev/log".split(" ")))
        .isEqualTo("<13>Sep  3 09:05:01 loadctl[4242]: hi");
  }

  @ParameterizedTest
  @CsvSource({
    "TCP://logs, tcp://logs:514",
    "udp://[::1]:5/, udp://[::1]:5",
    "https://es/logs/_bulk, https://es:443/logs/_bulk",
    "unixgram:///dev/log, unixgram:///dev/log",
    "file:out.log, file:out.log",
    "stdout:, stdout:",
    "journald://, journald:///run/systemd/journal/socket"
  })
  void targetsGetTheirDefaults(String url, String whole) {
    assertThat(Target.parse(url)).hasToString(whole);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          target http://h/logs                            | json
          target http://h/logs/_bulk?pretty pattern x     | json
          target http://h/logs/_bulk pattern {"a":1}      | raw
          target https://h/gelf                           | gelf
          """)
  void anHttpTargetAsksForJsonUnlessTheTextIsThatAlready(String flags, String format) {
    RunSpec spec = Flags.resolve(flags.split(" "));

    assertThat(spec.getStreams(0).getContent().getFormat()).isEqualTo(format);
    assertThat(Specs.resolve(spec, FileSource.NONE)).isEqualTo(spec);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          format rfc5424 target http://h/i/_bulk   | --format: http://h:80/i/_bulk takes JSON
          format gelf target journald://           | --format: journald takes fields of its own
          """)
  void whatATargetHasNoPlaceForIsRefusedByItsFlag(String flags, String refusal) {
    assertThat(Flags.refusal(flags.split(" "))).startsWith(refusal);
  }
}
