package io.loadctl.protocols.receiver;

import static io.loadctl.testkit.SampleRequests.beatsCompressed;
import static io.loadctl.testkit.SampleRequests.beatsEvent;
import static io.loadctl.testkit.SampleRequests.beatsFrame;
import static io.loadctl.testkit.SampleRequests.bytes;
import static io.loadctl.testkit.SampleRequests.gzip;
import static io.loadctl.testkit.SampleRequests.join;
import static io.loadctl.testkit.SampleRequests.msgpack;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ForwardAndBeatsDecodersTest {
  private static final byte[] NONE = {};

  private final BufferBudget budget = new BufferBudget(256 << 20);
  private final HeardRecords heard = new HeardRecords();

  @Test
  void everyForwardModeIsReadHoweverItIsSplit() throws IOException {
    byte[] entry = msgpack(List.of(1, Map.of("message", "p")));
    byte[] fluentBit = msgpack(List.of(List.of(1, Map.of("k", "meta")), Map.of("log", "é")));
    Map<String, Object> nested =
        Map.of("log", "l", "message", "m", "z", Map.of("a", List.of("v", 2)));
    byte[] stream =
        join(
            msgpack(List.of("tag", 1, nested, Map.of("chunk", "one"))),
            new byte[] {(byte) 0xc0},
            msgpack(List.of("tag", List.of(List.of(1, Map.of("message", "x".repeat(300)))))),
            msgpack(List.of("tag", join(entry, fluentBit))),
            msgpack(List.of("metrics", bytes("anything"), Map.of("fluent_signal", 1))),
            msgpack(
                List.of(
                    "tag",
                    join(gzip(entry), gzip(entry)),
                    Map.of("compressed", "gzip", "chunk", "two"))));

    for (int piece = 1; piece <= stream.length; piece++) {
      heard.all.clear();
      byte[] answers = feed(Receptions.decoder("forward", budget), stream, piece);
      assertThat(heard.all)
          .containsExactly("m|v,l,", "x".repeat(300) + "|", "p|", "é|meta,", "p|", "p|");
      assertThat(answers)
          .isEqualTo(join(msgpack(Map.of("ack", "one")), msgpack(Map.of("ack", "two"))));
    }
  }

  @Test
  void beatsAcknowledgesEachWholeWindowOnce() throws IOException {
    byte[] stream =
        join(
            beatsFrame('W', 2, beatsEvent(1, "{\"a\":{\"b\":\"f\"},\"message\":\"\\u00e9\\n\"}")),
            beatsEvent(2, "{\"text\":\"t\"}"),
            beatsFrame('W', 1, beatsCompressed(beatsEvent(1, "{\"message\":\"c\"}"))),
            beatsFrame('W', 2, beatsEvent(1, "{\"message\":\"half a window\"}")));

    for (int piece = 1; piece <= stream.length; piece++) {
      heard.all.clear();
      byte[] answers = feed(Receptions.decoder("beats", budget), stream, piece);
      assertThat(heard.all).containsExactly("é\n|f,", "{\"text\":\"t\"}", "c|");
      assertThat(answers).isEqualTo(join(beatsFrame('A', 2, NONE), beatsFrame('A', 1, NONE)));
    }
  }

  @Test
  void anEmptyBeatsWindowGetsAckZeroAsFromLogstash() throws IOException {
    byte[] stream = join(beatsFrame('W', 0, NONE), beatsFrame('W', 1, beatsEvent(1, "{}")));

    assertThat(feed(Receptions.decoder("beats", budget), stream, 5))
        .isEqualTo(join(beatsFrame('A', 0, NONE), beatsFrame('A', 1, NONE)));
  }

  @Test
  void aClaimedSizePastTheLimitIsRefusedAtItsHeader() {
    for (String header : List.of("92a174c67fffffff", "92a174c6ffffffff", "dd7fffffff")) {
      assertRefused(
          Receptions.decoder("forward", budget), HexFormat.of().parseHex(header), "32 MiB");
    }
    assertRefused(Receptions.decoder("beats", budget), beatsFrame('C', -1, NONE), "32 MiB");
  }

  @Test
  void theLimitHoldsAfterDecompression() throws IOException {
    byte[] huge = new byte[RequestRefusal.MAX_BODY_BYTES + 1];

    assertRefused(Receptions.decoder("beats", budget), beatsCompressed(huge), "32 MiB");
    assertRefused(
        Receptions.decoder("forward", budget),
        msgpack(List.of("tag", gzip(huge), Map.of("compressed", "gzip"))),
        "32 MiB");
  }

  @Test
  void deepNestingIsRefused() {
    String forward = "93a1740181a161" + "91".repeat(100_000) + "01";

    assertRefused(
        Receptions.decoder("forward", budget), HexFormat.of().parseHex(forward), "64 levels");
    assertRefused(
        Receptions.decoder("beats", budget),
        beatsEvent(1, "{\"a\":" + "[".repeat(100_000)),
        "64 levels");
  }

  @Test
  void anotherProtocolIsRefused() {
    assertRefused(Receptions.decoder("forward", budget), bytes("<13>syslog\n"), "Forward");
    assertRefused(Receptions.decoder("beats", budget), bytes("<13>syslog\n"), "Beats");
  }

  private void assertRefused(Decoder decoder, byte[] stream, String reason) {
    assertThatThrownBy(() -> feed(decoder, stream, 1 << 16))
        .isInstanceOf(RequestRefusal.class)
        .hasMessageContaining(reason);
    assertThat(heard.all).isEmpty();
  }

  private byte[] feed(Decoder decoder, byte[] stream, int piece) throws IOException {
    try {
      for (int at = 0; at < stream.length; at += piece) {
        int end = Math.min(at + piece, stream.length);
        decoder.decode(Arrays.copyOfRange(stream, at, end), end - at, heard);
      }
      return decoder.takeAnswers();
    } finally {
      decoder.finish(heard);
      assertThat(budget.usedBytes()).isZero();
    }
  }
}
