package io.loadctl.protocols.registry;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.delivery.StoreKind;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MalformedTargetsTest {
  @Test
  void aTargetThatDatesMessagesItselfRefusesAnotherTime() {
    assertThat(Flags.refusal("target", "journald://", "malformed", "old(1d)=1%"))
        .endsWith("the time at which it arrives");
    assertThat(
            Flags.refusal(
                "target", "cri:/tmp/pods", "format", "json", "malformed", "future(1d)=1%"))
        .endsWith("the time at which it is written");
  }

  @Test
  void aSearchOfLokiDoesNotReachEveryTime() {
    StoreKind loki = StoreKind.of("loki+http://localhost").orElseThrow();

    assertThat(Stream.of(-48, -1, 0, 1).map(hours -> loki.searchesAt(Duration.ofHours(hours))))
        .containsExactly(false, true, true, false);
  }

  @Test
  void journaldHasNoHeaderToBreak() {
    assertThat(Flags.refusal("target", "journald://", "malformed", "bad-header=1%"))
        .endsWith("no header");
  }

  @Test
  void aProtocolWithFieldsCarriesATimeAndAnEmptyTextWithoutAnyHeader() {
    for (String scheme :
        List.of("otlp", "otlp+http", "loki+http", "hec+http", "forward", "beats")) {
      assertThat(
              Flags.refusal(
                  "target",
                  scheme + "://localhost",
                  "malformed",
                  "old(1d)=1%",
                  "malformed",
                  "empty=1%"))
          .isEqualTo("accepted");
    }
  }
}
