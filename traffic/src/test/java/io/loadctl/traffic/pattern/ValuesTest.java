package io.loadctl.traffic.pattern;

import static io.loadctl.traffic.message.Traffic.counts;
import static io.loadctl.traffic.message.Traffic.texts;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.traffic.message.Traffic;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesTest {
  @Property(seed = "1")
  void digitsAreThoseOfTheStandardLibrary(
      @ForAll long bits, @ForAll @IntRange(max = 62) int shift) {
    long value = (bits & Long.MAX_VALUE) >>> shift;
    byte[] out = new byte[40];

    int end = Bytes.decimal(out, 0, value);
    assertThat(new String(out, 0, end, US_ASCII)).isEqualTo("" + value);
    Bytes.putLong(out, 0, Bytes.hex(bits));
    assertThat(new String(out, 0, 8, US_ASCII)).isEqualTo(HexFormat.of().toHexDigits((int) bits));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          int(-1, 1)                    | -1 0 1
          int(999999999999999999, 1_000_000_000_000_000_000) | 999999999999999999 1000000000000000000
          float(-0.01, 0.01)            | -0.01 0.00 0.01
          float(1, 1.000000001, 9)      | 1.000000000 1.000000001
          ipv4("192.0.2.255/31")        | 192.0.2.254 192.0.2.255
          ipv4(10.0.0.1/32)             | 10.0.0.1
          ipv6("2001:DB8::/127")        | 2001:db8:: 2001:db8::1
          ipv6(::/127)                  | :: ::1
          ipv6("1:0:0:2:0:0:0:3/128")   | 1:0:0:2::3
          ipv6("1:0:0:2:0:0:3:4/128")   | 1::2:0:0:3:4
          ipv6("1:0:a0:b00:c000:5:6:0/128") | 1:0:a0:b00:c000:5:6:0
          (agent, "/", machine, "/", pid)   | node-7/web1.example.org/4242
          (facility, ".", level)        | user.notice
          """)
  void anElementTakesAllOfItsValuesAndNoOther(String pattern, String values) {
    assertThat(counts(texts(pattern, 100))).containsOnlyKeys(values.split(" "));
  }

  @Test
  void identifiersAreWellFormedAndDistinct() {
    assertThat(texts("uuid", 500))
        .doesNotHaveDuplicates()
        .allMatch(text -> UUID.fromString(text).toString().equals(text))
        .allMatch(text -> UUID.fromString(text).version() == 4)
        .allMatch(text -> UUID.fromString(text).variant() == 2);
    assertThat(texts("hex(35)", 500))
        .doesNotHaveDuplicates()
        .allMatch(t -> t.matches("[0-9a-f]{35}"));
    assertThat(texts("ipv6", 500)).doesNotHaveDuplicates().allMatch(t -> t.startsWith("2001:db8:"));
    assertThat(texts("hostname", 500)).allMatch(t -> t.matches("[a-z]+-\\d+\\.example\\.com"));
  }

  @Test
  void seqIsTheIndexInThePlan() {
    assertThat(Traffic.of("pattern", "[seq, (seq)]").message(12_345_678_901L))
        .isEqualTo("12345678901");
  }

  @Test
  void wordsComeInEveryCountFromTheWholeDictionary() {
    List<String> texts = texts("words(3, 20)", 6000);

    assertThat(texts).allMatch(text -> text.matches("[a-z]{4,7}( [a-z]{4,7}){2,19}"));
    assertThat(texts.stream().map(text -> text.split(" ").length).distinct()).hasSize(18);
    assertThat(counts(List.of(String.join(" ", texts).split(" ")))).hasSize(4096);
    assertThat(texts("(\"<\", words(0), \">\")", 1)).containsExactly("<>");
  }

  @Test
  void normalValuesHaveTheTabulatedQuantiles() {
    double[] sorted = sorted("normal(100, 10, 3)");

    assertThat(sorted[50_000]).isCloseTo(100, within(0.15));
    assertThat(sorted[15_866]).isCloseTo(90, within(0.2));
    assertThat(sorted[97_725]).isCloseTo(120, within(0.35));
    assertThat(sorted[99_865]).isCloseTo(130, within(1.0));
    assertThat(sorted[99_999]).as("the tail beyond the last layer").isBetween(137.0, 160.0);
  }

  @Test
  void logNormalValuesHaveTheirMedianAndSigma() {
    double[] sorted = sorted("lognormal(200, 1, 1)");

    assertThat(sorted[50_000]).isCloseTo(200, within(3.0));
    assertThat(sorted[84_134]).isCloseTo(200 * Math.E, within(11.0));
  }

  @Test
  void zipfRanksFallByTheExponent() {
    // 1 + 1/4 + 1/9 + 1/16 = 205/144.
    Map<String, Long> counts = counts(texts("zipf(4, 2)", 20_500));

    assertThat(counts).containsOnlyKeys("1", "2", "3", "4");
    assertThat(counts.get("1")).isCloseTo(14_400, within(270L));
    assertThat(counts.get("2")).isCloseTo(3600, within(220L));
    assertThat(counts.get("4")).isCloseTo(900, within(120L));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          timestamp                               | 2026-09-03T09:05:01.000250+02:00
          timestamp("rfc3339", "America/St_Johns")| 2026-09-03T04:35:01.000250-02:30
          timestamp(rfc3164, UTC)                 | Sep  3 07:05:01
          timestamp("clf")                        | 03/Sep/2026:09:05:01 +0200
          timestamp("unix")                       | 1788419101
          timestamp("unix_ms")                    | 1788419101000
          timestamp("unix_ns")                    | 1788419101000250999
          timestamp("%A %B %e %y, %I%p %4N %%N")  | Thursday September  3 26, 09AM 0002 %N
          """)
  void timestampsAreThoseOfDate(String pattern, String expected) {
    assertThat(texts(pattern, 1)).containsExactly(expected);
  }

  @Test
  void theCachedSecondFollowsTimeBothWaysAndAcrossAChangeOfClocks() {
    Traffic traffic = Traffic.of("pattern", "timestamp");
    long change = Traffic.nanos("2026-10-25T01:00:00Z");

    assertThat(traffic.message(0, change - 1)).isEqualTo("2026-10-25T02:59:59.999999+02:00");
    assertThat(traffic.message(0, change)).isEqualTo("2026-10-25T02:00:00.000000+01:00");
    assertThat(traffic.message(0, change - 1000)).isEqualTo("2026-10-25T02:59:59.999999+02:00");
  }

  @Test
  void logloadsTimestampHasNoZone() {
    assertThat(Traffic.of("pattern", "timestamp", "zoneless-timestamp", "true").message(0))
        .isEqualTo("2026-09-03T09:05:01.000250");
  }

  private static double[] sorted(String pattern) {
    double[] values = texts(pattern, 100_000).stream().mapToDouble(Double::parseDouble).toArray();
    Arrays.sort(values);
    return values;
  }
}
