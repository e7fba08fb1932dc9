package io.loadctl.traffic.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import org.junit.jupiter.api.Test;

class QueryStringTest {
  @Test
  void valuesAreKeptAsTheyWereWritten() {
    assertThat(QueryString.parse("key=a+b%20c;d=e.pem&cert=100%"))
        .containsExactly(entry("key", "a+b%20c;d=e.pem"), entry("cert", "100%"));
  }

  @Test
  void emptyOptionsAreIgnoredAndTheLastValueWins() {
    assertThat(QueryString.parse("")).isEmpty();
    assertThat(QueryString.parse("pods=1&&pretty&pods=2&"))
        .containsExactly(entry("pods", "2"), entry("pretty", ""));
  }
}
