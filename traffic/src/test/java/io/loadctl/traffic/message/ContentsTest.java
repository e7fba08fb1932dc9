package io.loadctl.traffic.message;

import static io.loadctl.traffic.message.Traffic.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.spec.Specs;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          target tcp://h                                  | rfc5424
          target tcp://h preset sshd                      | rfc5424
          target tcp://h pattern x                        | raw
          target tcp://h pattern x mark true size 99      | raw
          target tcp://h pattern x tag t                  | rfc5424
          target tcp://h pattern x priority mail.info     | rfc5424
          target tcp://h pattern x hosts 3                | rfc5424
          target tcp://h format GELF                      | gelf
          """)
  void theFormatFollowsFromTheFlagsAndStaysWhenResolvedAgain(String flags, String format) {
    RunSpec spec = Traffic.of(flags.split(" ")).spec();

    assertThat(spec.getStreams(0).getContent().getFormat()).isEqualTo(format);
    assertThat(Specs.resolve(spec, Traffic.FILES)).isEqualTo(spec);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          format rfc5242                           | --format: unknown format "rfc5242"; did you mean rfc5424?
          target tcp://h framing none              | --framing: unknown framing "none"
          framing octet                            | --framing: relp://localhost:2514 frames messages in its own way
          preset ssh                               | --preset: unknown preset "ssh"; did you mean sshd?
          preset sshd pattern x                    | --pattern: it cannot go with preset
          pid 1 log-pid true                       | give only one of --pid and --log-pid
          loop true                                | --loop: it needs --replay
          pattern ""                               | --pattern: it is empty
          size 0                                   | --size: a message has from 1 byte to 1 MiB
          size 2MiB                                | --size: a message has from 1 byte to 1 MiB
          size 300..200                            | --size: write the smaller size first
          size big                                 | --size: "big" is not a size
          size 20                                  | --size: 20 bytes cannot hold the header
          truncate 20                              | --truncate: 20 bytes cannot hold the header
          size 44 pattern x verify fleet           | --size: 44 bytes cannot hold the header and the stamp
          size 65508 target udp://h                | --size: a message of 65,508 bytes cannot go to udp://h:514
          pattern hex(70000) target udp://h        | --pattern: a message of 70,000 bytes cannot go
          size 180225 format gelf target udp://h   | --size: a message of 180,225 bytes cannot go to udp://h:514, where 128 GELF chunks hold 180,224
          sd name=x                                | --sd: "name=x" is not ID.NAME=PATTERN
          sd a.b=1 sd a.b=2                        | --sd: a.b is given twice
          sd a.b=int(1)                            | --sd, a.b, column 1: write it as int(MIN, MAX)
          tag (randwrod)                           | --tag, column 2: unknown function "randwrod"; did you mean randword?
          hosts 2000000                            | --hosts: the limit is 1,000,000
          up-to loud                               | --up-to: unknown level "loud"
          up-to err                                | --priority: --up-to err leaves nothing
          """)
  void whatCanNeverWorkIsRefusedByItsFlag(String flags, String error) {
    assertThat(refusal(flags.split(" "))).startsWith(error);
  }

  @Test
  void theLargestDatagramsAreAccepted() {
    assertThat(Traffic.of("size", "65507", "target", "udp://h").bytes(0)).hasSize(65_507);
    assertThat(Traffic.of("size", "180224", "format", "gelf", "target", "udp://h").bytes(0))
        .hasSize(180_224);
  }

  @Test
  void theMeanSizeCountsFramingAndIsExactForARange() {
    assertThat(mean("size", "256", "target", "tcp://h")).isEqualTo(257);
    assertThat(mean("size", "200..301", "target", "tls://h")).isEqualTo(254.5);
    assertThat(mean("pattern", "[\"a\": 3, \"bbbbb\"]", "target", "udp://h")).isEqualTo(2);
  }

  @Test
  void theMeanSizeOfAPresetIsWithinOnePercent() {
    Traffic traffic = Traffic.of("preset", "java-stacktrace", "format", "raw");
    double real =
        LongStream.range(0, 50_000).map(i -> traffic.bytes(i).length).average().orElseThrow();

    assertThat(Contents.meanBytes(traffic.spec(), 0, Traffic.FILES))
        .isCloseTo(real, within(real / 100));
  }

  @Test
  void emergAndFlagsWithoutEffectAreWarnedOf() {
    assertThat(Contents.warnings(content("priority", "mail.info"), List.of()))
        .singleElement()
        .asString()
        .contains("emerg");
    assertThat(Contents.warnings(content("priority", "mail.info;*.!=emerg"), List.of())).isEmpty();
    assertThat(Contents.warnings(content("format", "raw", "tag", "t"), List.of())).hasSize(1);
    assertThat(Contents.warnings(content("format", "rfc3164", "msgid", "m"), List.of())).hasSize(1);
  }

  private static ContentSpec content(String... flags) {
    return Traffic.of(flags).spec().getStreams(0).getContent();
  }

  private static double mean(String... flags) {
    return Contents.meanBytes(Traffic.of(flags).spec(), 0, Traffic.FILES);
  }
}
