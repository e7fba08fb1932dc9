package io.loadctl.traffic.pattern;

import static io.loadctl.traffic.message.Traffic.counts;
import static io.loadctl.traffic.message.Traffic.refusal;
import static io.loadctl.traffic.message.Traffic.texts;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.message.Traffic;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PatternsTest {
  @Test
  void elementsAreJoinedWithNothingBetweenThem() {
    assertThat(texts("([\"foo\",\"bar\"], \"=\", [\"1\",\"2\"])", 4))
        .allMatch(text -> text.matches("(foo|bar)=[12]"));
  }

  @Test
  void logloadsPublishedPatternsWork() {
    assertThat(texts("([\"INFO\", \"DEBUG\"], \": foobar user \", randword, \"logged in\")", 9))
        .allMatch(text -> text.matches("(INFO|DEBUG): foobar user [a-z]+logged in"));
    assertThat(texts("(\"<13>\", timestamp, \" mymachine \", [\"httpd[17663]\"], \": Oww\")", 1))
        .containsExactly("<13>2026-09-03T09:05:01.000250+02:00 mymachine httpd[17663]: Oww");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "yada yada",
        "timestamp is wrong",
        "main() failed",
        "$5 each",
        "a \"b\" \\n",
        "é€😀"
      })
  void textThatDoesNotStartLikeAPatternIsSentAsItStands(String text) {
    assertThat(texts(text, 1)).containsExactly(text);
  }

  @Test
  void stringsTakeJsonEscapes() {
    assertThat(texts("\"\\\"\\\\\\/\\b\\f\\n\\r\\t\\u00e9\\ud83d\\ude00\"", 1))
        .containsExactly("\"\\/\b\f\n\r\té😀");
    assertThat(texts(Patterns.quote("(\"a\\"), 1)).containsExactly("(\"a\\");
  }

  @Test
  void oneFinalNewlineIsTheFramesEnd() {
    assertThat(
            Traffic.of(
                    "pattern",
                    "(seq, [\"a\\n\", \"a\\r\\n\"])",
                    "target",
                    "tcp://h",
                    "framing",
                    "lf")
                .first(2))
        .containsExactly("0a\n", "1a\n");
    assertThat(Traffic.of("pattern", "\"a\\n\\n\"", "target", "tcp://h").message(0))
        .isEqualTo("a\\n\n");
  }

  @Test
  void aChoiceIsShuffledOnceAndThenCycled() {
    List<String> texts = texts("[\"a\",\"b\",\"c\",\"d\",\"e\",\"f\",\"g\",\"h\"]", 16);

    assertThat(texts.subList(0, 8)).doesNotHaveDuplicates().isEqualTo(texts.subList(8, 16));
    assertThat(String.join("", texts)).doesNotStartWith("abcdefgh");
  }

  @Test
  void weightsAreExactInEveryRoundHoweverLong() {
    assertThat(counts(texts("[\"a\": 80, \"b\": 19.5, \"c\": .5, \"d\": 0]", 200)))
        .isEqualTo(Map.of("a", 160L, "b", 39L, "c", 1L));
    assertThat(counts(texts("[\"a\": 20011, \"b\": 7, \"c\"]", 20_019)))
        .isEqualTo(Map.of("a", 20_011L, "b", 7L, "c", 1L));
  }

  @Test
  void choicesWithinAChoiceAreExactToo() {
    assertThat(counts(texts("[[\"a\", \"b\"], (\"x\", [\"c\", \"d\": 2]): 3]", 80)))
        .isEqualTo(Map.of("a", 10L, "b", 10L, "xc", 20L, "xd", 40L));
  }

  @Test
  void equalChoicesMoveInStepAndPickDrawsIndependently() {
    assertThat(counts(texts("([\"a\", \"b\"], [\"1\", \"2\"])", 100))).hasSize(2);

    Map<String, Long> drawn =
        counts(texts("(pick([\"a\": 3, \"b\"]), pick([\"1\", \"2\"]))", 16_000));
    assertThat(drawn.get("a1")).isBetween(5750L, 6250L);
    assertThat(drawn.get("b2")).isBetween(1830L, 2170L);
  }

  @Test
  void aPoolHasExactlyItsValuesInEveryRoundAndWithEverySeed() {
    List<String> texts = texts("pool(256, int(0, 255))", 512);
    assertThat(counts(texts)).hasSize(256).allSatisfy((value, n) -> assertThat(n).isEqualTo(2));

    List<String> other = Traffic.of("pattern", "(pool(900, uuid), \"\")", "seed", "2").first(900);
    assertThat(Set.copyOf(other)).hasSize(900).isEqualTo(Set.copyOf(texts("pool(900, uuid)", 900)));
  }

  @Test
  void aSkewedPoolFavoursItsFirstValues() {
    // Of 10 ranks under Zipf's law with exponent 1, the first has 1 / 2.929 of the draws.
    Map<String, Long> counts = counts(texts("pool(10, randword, 1)", 10_000));

    assertThat(counts).hasSize(10);
    assertThat(counts.values().stream().max(Long::compare).orElseThrow()).isBetween(3220L, 3610L);
  }

  @Test
  void aNamedValueIsTheSameWhereverItIsUsed() {
    Traffic traffic =
        Traffic.of(
            "pattern", "($id = ([\"a\", \"b\"], hex), \" \", [$id, repeat(1, 1, $id)])",
            "msgid", "$id");

    assertThat(traffic.first(50))
        .doesNotHaveDuplicates()
        .allMatch(text -> text.matches(".* loadctl - ([ab]\\p{XDigit}{8}) \\[.*] \\1 \\1"));
  }

  @Test
  void repeatWritesFreshValues() {
    List<String> texts = texts("repeat(2, 4, hex(8))", 100);

    assertThat(texts.stream().map(String::length).distinct()).containsOnly(16, 24, 32);
    assertThat(texts).noneMatch(text -> text.startsWith(text.substring(8, 16)));
  }

  @Test
  void aSyntaxErrorShowsItsColumnAndWhatWasExpected() {
    assertThat(refusal("pattern", "([\"INFO\", \"DEBUG\" \": user \", randword)"))
        .isEqualTo(
            """
            --pattern, column 19: expected "," or "]"
              (["INFO", "DEBUG" ": user ", randword)
                                ^""");
    assertThat(refusal("pattern", "(\n  \"a\",\n  wrods(1, 2))"))
        .startsWith("--pattern, line 3, column 3: unknown function \"wrods\"; did you mean words?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [INFO] started            | column 2: unknown function "INFO"
          "open                     | column 1: this string has no closing quote
          "open\\                   | column 1: this string has no closing quote
          "a" b                     | column 5: expected the end
          "\\x"                     | column 2: expected one of
          "\\ud800"                 | column 1: this string holds half of a surrogate pair
          ()                        | column 2: expected a string in double quotes
          ("a"                      | column 5: expected "," or ")"
          ["a": -1]                 | column 7: expected a weight
          ["a": 0]                  | column 1: every weight of this choice is 0
          words(5, 2)               | column 10: expected a number from 5 to 10000 in words(MIN, MAX)
          int(1.5, 2)               | column 5: expected a whole number
          int(9, 1)                 | column 8: expected a MAX that is not below MIN
          int(1, 1.2.3)             | column 8: expected a number
          float(0, 0.001)           | column 10: expected at most 2 decimals
          ipv4("300.0.0.0/8")       | column 1: "300.0.0.0/8" is not a network
          ipv6("1:2:3:4:5:6:7::8/8")| column 1: "1:2:3:4:5:6:7::8/8" is not a network
          timestamp("yyyy")         | column 1: a time format is
          timestamp("%Q")           | column 1: a time format has no %Q
          timestamp("%T", "Mars")   | column 17: expected a zone
          pick("a")                 | column 6: expected a choice
          pool(3, ["a", "b"])       | column 1: found only 2 distinct values for a pool of 3
          pool(3, (seq))            | column 9: expected an element without
          ($a)                      | column 2: $a has no value yet
          ($a = $a)                 | column 7: $a has no value yet
          ($a = "x", $a = "y")      | column 12: $a already has a value
          """)
  void aMistakeIsNamedAtItsColumn(String pattern, String error) {
    assertThat(refusal("pattern", pattern)).startsWith("--pattern, " + error);
  }

  @Test
  void aPatternPastALimitIsRefusedAtOnce() {
    StringBuilder doubling = new StringBuilder("($a0 = \"\"");
    for (int i = 1; i < 60; i++) {
      doubling.append(", $a%d = ($a%d, $a%d)".formatted(i, i - 1, i - 1));
    }

    assertThat(refusal("pattern", "(".repeat(100_000))).contains("deeper than the limit of 32");
    assertThat(refusal("pattern", "x".repeat(200_000))).contains("131,072 characters");
    assertThat(refusal("pattern", doubling + ")")).contains("200,000 elements");
    assertThat(refusal("pattern", "repeat(9, 9999, repeat(9, 9999, \"\"))")).contains("200,000");
    assertThat(refusal("pattern", "repeat(1, 1000, hex(2000))")).contains("limit of 1 MiB");
    assertThat(refusal("pattern", "pool(1000, hex(100000))")).contains("limit of 48 MiB");
  }
}
