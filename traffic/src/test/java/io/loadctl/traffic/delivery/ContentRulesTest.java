package io.loadctl.traffic.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentRulesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "(a{200}){200}",
        "(a{200})\\Q\\E{200}",
        "(a{200})(?i){200}",
        "(a{200})?(?i){200}",
        "(\\Qa text of more than twenty characters\\E){999}"
      })
  void anExpressionThatIsTooLongWithItsRepeatsWrittenOutIsRefused(String expression) {
    assertThatThrownBy(() -> ContentRules.of(List.of(expression), List.of()))
        .hasMessageContaining("20,000 with the repeats written out");
  }

  @Test
  void flagsQuotesAndRepeatsWithinTheLimitAreTaken() {
    ContentRules rules = ContentRules.of(List.of("(?i)\\QCard.\\E(?:\\d{4} ?){4}"), List.of());

    assertThat(rules.isForbidden("card.4111 1111 1111 1111".getBytes(UTF_8))).isTrue();
    assertThat(rules.isForbidden("card.4111 1111".getBytes(UTF_8))).isFalse();
  }
}
