package io.loadctl.traffic.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.message.Traffic;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeadersTest {
  private static final String FIELDS =
      "pattern hi priority local4.=warn host h tag app pid 12 msgid ID47 sd a@1.x=1 sd b.y=\"]\\\"\\\\\" sd a@1.z=3";

  @Test
  void rfc5424HasItsFieldsInOrderAndEscapesParameters() {
    assertThat(message(FIELDS))
        .isEqualTo(
            "<164>1 2026-09-03T09:05:01.000250+02:00 h app 12 ID47 [a@1 x=\"1\" z=\"3\"]"
                + "[b y=\"\\]\\\"\\\\\"][loadctl@32473 run=\"r0r1r2r3\"] hi");
  }

  @Test
  void rfc5424KeepsItsFieldLengthsAndWritesADashForNothing() {
    String[] fields =
        Traffic.of("host", "hex(300)", "tag", "t".repeat(60), "pid", "hex(200)", "msgid", "hex(40)")
            .message(0)
            .split(" ");

    assertThat(List.of(fields).subList(2, 6)).map(String::length).containsExactly(255, 48, 128, 32);
    assertThat(Traffic.of("host", "", "tag", "words(0)", "msgid", "a b€").message(0))
        .contains("+02:00 - - - a_b_ [");
    assertThat(Traffic.of("tag", "words(3)").message(0))
        .containsPattern(" [a-z]+_[a-z]+_[a-z]+ - - ");
  }

  @Test
  void rfc3164HasLocalTimeInEnglishInAnyLocale() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("ar-EG"));
    try {
      Traffic traffic = Traffic.of("format", "rfc3164", "pattern", "hi");

      assertThat(traffic.message(0)).isEqualTo("<13>Sep  3 09:05:01 web1 loadctl: hi");
      assertThat(traffic.message(0, Traffic.nanos("2026-09-29T23:59:59Z")))
          .isEqualTo("<13>Sep 30 01:59:59 web1 loadctl: hi");
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void gelfHasTheRequiredFieldsAndFlatAdditionalOnes() {
    assertThat(message(FIELDS + " format gelf"))
        .isEqualTo(
            """
            {"version":"1.1","host":"h","timestamp":1788419101.000250,"level":4,\
            "_facility":"local4","_tag":"app","_pid":"12","_msgid":"ID47","_loadctl_run":"r0r1r2r3",\
            "_a_1_x":"1","_b_y":"]\\"\\\\","_a_1_z":"3","short_message":"hi"}""");
    assertThat(message("format gelf pattern words(0)")).endsWith("\"short_message\":\"-\"}");
  }

  @Test
  void jsonNestsStructuredData() {
    assertThat(message(FIELDS + " format json"))
        .isEqualTo(
            """
            {"@timestamp":"2026-09-03T09:05:01.000250+02:00","host":"h","level":"warning",\
            "facility":"local4","tag":"app","pid":"12","msgid":"ID47","loadctl_run":"r0r1r2r3",\
            "sd":{"a@1":{"x":"1","z":"3"},"b":{"y":"]\\"\\\\"}},"message":"hi"}""");
  }

  @ParameterizedTest
  @CsvSource({"hosts 3000"})
  void simulatedHostsTakeTurns(String flags) {
    List<String> hosts =
        Traffic.of(flags.split(" ")).first(6000).stream().map(m -> m.split(" ")[2]).toList();

    assertThat(Traffic.counts(hosts))
        .hasSize(3000)
        .allSatisfy((h, n) -> assertThat(n).isEqualTo(2));
  }

  private static String message(String flags) {
    return Traffic.of(flags.split(" ")).message(0);
  }
}
