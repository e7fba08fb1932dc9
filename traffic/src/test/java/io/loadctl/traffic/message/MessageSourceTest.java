package io.loadctl.traffic.message;

import static io.loadctl.traffic.message.Traffic.FILES;
import static io.loadctl.traffic.message.Traffic.NOW;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.management.ThreadMXBean;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.preset.Preset;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.syslog.Priority;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageSourceTest {
  private static final String MIXED =
      "([\"a\", \"b\", \"c\"], words(1, 9), uuid, pool(50, ipv6), normal(0, 9), zipf(99), seq)";

  @Test
  void theSameSeedGivesTheSameBytesOnAnyAgentInAnyOrder() {
    Traffic traffic = Traffic.of("pattern", MIXED, "size", "150..400");
    Origin other = new Origin("another", 1, "b", "b", 2, ZoneOffset.UTC);
    MessageWriter writer = writer(traffic.spec(), 0, other);
    List<String> forwards = traffic.first(300);

    for (int index = 299; index >= 0; index -= 7) {
      assertThat(write(writer, index)).isEqualTo(forwards.get(index));
    }
  }

  @Test
  void anotherSeedOrStreamGivesOtherBytes() {
    Traffic traffic = Traffic.of("pattern", MIXED);
    RunSpec twice = traffic.spec().toBuilder().addStreams(traffic.spec().getStreams(0)).build();

    assertThat(Traffic.of("pattern", MIXED, "seed", "2").first(50))
        .doesNotContainAnyElementsOf(traffic.first(50));
    assertThat(write(writer(twice, 1, Traffic.ORIGIN), 0)).isNotEqualTo(traffic.message(0));
  }

  @Test
  void theTextIsTheSameInEveryFormat() {
    String text = Traffic.of("pattern", MIXED).message(5);

    assertThat(Traffic.of("pattern", MIXED, "format", "rfc3164").message(5)).endsWith(": " + text);
    assertThat(Traffic.of("pattern", MIXED, "format", "gelf").message(5)).endsWith(text + "\"}");
  }

  @Test
  void paddingIsFreshWordsThatDoNotCompressAway() {
    List<String> messages = Traffic.of("format", "raw", "size", "256").first(1000);
    Deflater deflater = new Deflater();
    deflater.setInput(String.join("", messages).getBytes(UTF_8));
    deflater.finish();
    int packed = deflater.deflate(new byte[256_000]);
    deflater.end();

    assertThat(messages)
        .doesNotHaveDuplicates()
        .allMatch(m -> m.matches("([a-z]{4,7} )+[a-z]*\\.?"));
    assertThat(messages).noneMatch(message -> message.endsWith(" "));
    assertThat(packed).isGreaterThan(256_000 / 3);
  }

  @Test
  void aRangeOfSizesReachesBothEnds() {
    List<String> messages = Traffic.of("size", "200..203").first(200);

    assertThat(messages.stream().map(String::length).distinct())
        .containsExactlyInAnyOrder(200, 201, 202, 203);
  }

  @Test
  void truncateCutsLongMessagesAndLeavesShortOnes() {
    assertThat(Traffic.of("pattern", "[\"abc\", \"abcdé€\"]", "truncate", "8").first(2))
        .containsExactlyInAnyOrder("abc", "abcdé");
  }

  @Test
  void aSmallSizeGivesUpTheRunsIdBeforeItIsRefused() {
    assertThat(Traffic.of("size", "80").message(0)).hasSize(80).contains(" loadctl - - - ");
    assertThat(Traffic.of("size", "120").message(0)).hasSize(120).contains("run=\"r0r1r2r3\"");
  }

  @Test
  void eachRoundOfAWeightedMixHasItsExactCounts() {
    Traffic traffic = Traffic.of("priority", "auth.=err:5;local0,local1.=info:95");
    List<String> priorities =
        IntStream.range(0, 400).mapToObj(i -> Priority.of(traffic.priority(i)).toString()).toList();

    assertThat(Traffic.counts(priorities))
        .isEqualTo(Map.of("auth.err", 20L, "local0.info", 190L, "local1.info", 190L));
    assertThat(IntStream.range(0, 400))
        .allMatch(i -> traffic.message(i).startsWith("<" + traffic.priority(i) + ">1 "));
  }

  @Test
  void rawTextHasThePriorityThatItStartsWith() {
    assertThat(List.of("<13>x", "<191>", "<192>x", "<>x", "<13", "13>", "<0013>"))
        .map(text -> Traffic.of("pattern", text).priority(0))
        .containsExactly(13, 191, -1, -1, -1, -1, -1);
  }

  @Test
  void aMarkerIsTheLoadsMessageWithAnotherStamp() {
    Traffic traffic = Traffic.of("verify", "fleet");
    ByteBuffer out = ByteBuffer.allocate(traffic.writer().maxBytes());
    traffic.writer().writeMarker(9, NOW, 3, 9, out);
    StampScanner stamp = new StampScanner();

    assertThat(stamp.scan(out.array(), 0, out.position())).isTrue();
    assertThat(stamp.marker()).isTrue();
    assertThat(traffic.message(9)).startsWith(new String(out.array(), 0, stamp.start(), UTF_8));
  }

  @Test
  void aTextThatIsAJsonObjectStaysOneWhenPaddedMarkedAndStamped() throws IOException {
    for (int size = 90; size < 125; size++) {
      String[] flags = {
        "pattern", "{\"a\":1}", "mark", "true", "verify", "fleet", "size", "" + size
      };
      String message = Traffic.of(flags).message(0);
      JsonNode object = new ObjectMapper().readTree(message);

      assertThat(message).hasSize(size);
      assertThat(object.get("a").intValue()).isOne();
      assertThat(object.get("loadctl_run").textValue()).isEqualTo("r0r1r2r3");
      assertThat(object.get("loadctl").textValue()).startsWith("lcd");
    }
  }

  @ParameterizedTest
  @EnumSource(Preset.class)
  void writingAllocatesNothing(Preset preset) {
    assertAllocatesNothing("preset", preset.label());
  }

  @ParameterizedTest
  @ValueSource(strings = {"@cee: {\"a\":1} ", "\"[1,{}]\""})
  void stampingWithinJsonAllocatesNothing(String pattern) {
    assertAllocatesNothing("pattern", pattern);
  }

  private static void assertAllocatesNothing(String flag, String text) {
    MessageWriter writer =
        Traffic.of(flag, text, "format", "gelf", "verify", "fleet", "size", "300..900").writer();
    ByteBuffer out = ByteBuffer.allocateDirect(writer.maxBytes());
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long allocated = 0;
    // The first round loads classes and links call sites.
    for (int round = 0; round < 2; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int index = 0; index < 20_000; index++) {
        writer.write(index, NOW + index, 0, index, out.clear());
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }

    assertThat(allocated).as("bytes for 20,000 messages").isLessThan(20_000);
  }

  private static MessageWriter writer(RunSpec spec, int stream, Origin origin) {
    return MessageSource.compile(spec, stream, origin, FILES).writer(Target.parse("udp://h"));
  }

  private static String write(MessageWriter writer, long index) {
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    writer.write(index, NOW, 0, 0, out);
    return new String(out.array(), 0, out.position(), UTF_8);
  }
}
