package io.loadctl.protocols.registry;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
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
