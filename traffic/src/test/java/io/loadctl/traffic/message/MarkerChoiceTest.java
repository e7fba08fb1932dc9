package io.loadctl.traffic.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class MarkerChoiceTest {
  @Test
  void theFirstMarkersHaveEachPriorityHoweverRare() {
    List<String> markers = firstMarkers("priority", "user.=info:9999;user.=err:1");

    assertThat(markers).map(text -> text.substring(0, 4)).containsExactlyInAnyOrder("<14>", "<11>");
  }

  @Test
  void theyHaveEachLevelThatIsOnlyInTheText() {
    List<String> markers =
        firstMarkers("format", "raw", "pattern", "([\"INFO\":99, \"ERROR\":1], \" x\")");

    assertThat(markers)
        .map(text -> text.split(" ", -1)[0])
        .containsExactlyInAnyOrder("INFO", "ERROR");
  }

  @Test
  void aMarkerIsNotPaddedToAHugeSize() {
    assertThat(firstMarkers("size", "100000"))
        .singleElement()
        .asString()
        .hasSizeBetween(2048, 2400);
  }

  private static List<String> firstMarkers(String... flags) {
    String[] verified = Arrays.copyOf(flags, flags.length + 2);
    verified[flags.length] = "verify";
    verified[flags.length + 1] = "fleet";
    Traffic traffic = Traffic.of(verified);
    Origin origin = new Origin(UUID.randomUUID().toString(), 0, "node", "host", 1, ZoneOffset.UTC);
    MarkerChoice choice =
        MarkerChoice.of(
            MessageSource.compile(traffic.spec(), 0, origin, Traffic.FILES),
            Target.parse("relp://localhost"));
    ByteBuffer out = ByteBuffer.allocate(traffic.writer().maxBytes());
    return LongStream.range(0, choice.kinds())
        .mapToObj(
            number -> {
              traffic
                  .writer()
                  .writeMarker(choice.index(number), Traffic.NOW, 0, number, out.clear());
              return new String(out.array(), 0, out.position(), UTF_8);
            })
        .toList();
  }
}
