package io.loadctl.traffic.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PreparedMessagesTest {
  private static final String EVERY_FUNCTION =
      """
      ([uuid: 2, ipv4], pool(9, randword), pool(40, words(3, 9), 1), seq, int(0, 99999999),
       int(-9, 999), normal(5, 90, 2), lognormal(35, 0.9, 1), hex(5), zipf(99, 1), hostname, ipv6,
       $a = pick([hex(20), ("x", int(1, 9), "y"), ""]), timestamp, timestamp("clf"), level,
       timestamp("%A, %d %B %Y, and then %T.%3N"), sticky(3, pick([randword, $a])),
       repeat(0, 3, pick([("<", repeat(1, 2, randword), ">"), [uuid, "-"], $a])),
       repeat(0, 300, "r"), pick([pick([seq, (stamp(" "), "!")]): 9, padding]), "the end")""";

  static Stream<List<String>> flags() {
    Stream<List<String>> texts =
        Stream.concat(
            Stream.of("access-log", "sshd", "firewall", "cef", "json-app", "java-stacktrace")
                .map(preset -> List.of("preset", preset)),
            Stream.of(EVERY_FUNCTION, "randword", "constant")
                .map(text -> List.of("pattern", text)));
    return texts.flatMap(
        text ->
            Stream.of(
                    "format raw",
                    "format rfc3164 priority *.* hosts 9 target tcp://h framing octet",
                    "format json size 300..900 verify fleet",
                    "format rfc5424 tag pick([uuid,randword]) verify fleet stamp-in field")
                .map(more -> Stream.concat(text.stream(), Stream.of(more.split(" "))).toList()));
  }

  @ParameterizedTest
  @MethodSource("flags")
  void theyHaveTheBytesOfMessagesThatAreWrittenOneByOne(List<String> flags) {
    Traffic prepared = Traffic.of(flags.toArray(String[]::new));
    Traffic oneByOne = Traffic.of(flags.toArray(String[]::new));
    Random random = new Random(1);
    for (int round = 0; round < 24; round++) {
      long gap = new long[] {0, 700, 9_000_000}[round % 3];
      long[] indexes = random.longs(1 + random.nextInt(200), 0, 1L << 40).toArray();
      long[] times = new long[indexes.length];
      for (int i = 0; i < times.length; i++) {
        times[i] = Traffic.NOW + round * 400_000_000L + i * gap;
      }

      int count = prepared.writer().prepare(indexes, times, indexes.length);

      assertThat(count).isBetween(1, indexes.length);
      // A batch may be full early, and a marker may come between.
      for (int i = 0; i < count - round % 4; i++) {
        long index = round % 5 == 0 && i == count / 2 ? 7 : indexes[i];
        assertThat(prepared.message(index, times[i])).isEqualTo(oneByOne.message(index, times[i]));
      }
    }
  }
}
