package io.loadctl.traffic.message;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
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
      MessageWriter writer = prepared.writer();
      int count = 1 + random.nextInt(writer.mostAtOnce());
      MessageList messages = new MessageList(count);
      messages.startNanos = Traffic.NOW + round * 400_000_000L;
      messages.sender = 3;
      messages.firstSequence = round;
      for (int i = 0; i < count; i++) {
        messages.indexes[i] = random.nextLong(1L << 40);
        messages.dueNanos[i] = i * gap;
      }
      // Every other buffer may be full early.
      int room = round % 2 == 0 ? count : 2;
      ByteBuffer together = ByteBuffer.allocateDirect(room * writer.maxBytes());
      int written = writer.writeAll(messages, count, together);
      assertThat(written).isBetween(Math.min(room, count), count);

      ByteBuffer apart = ByteBuffer.allocateDirect(together.capacity());
      for (int i = 0; i < written; i++) {
        long due = messages.startNanos + messages.dueNanos[i];
        assertThat(oneByOne.writer().write(messages.indexes[i], due, 3, round + i, apart))
            .isEqualTo(messages.priorities[i]);
        assertThat(apart.position()).isEqualTo(messages.ends[i]);
      }
      assertThat(together.flip()).isEqualTo(apart.flip());
    }
  }
}
