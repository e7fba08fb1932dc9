package io.loadctl.protocols.transport.request;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class QuotesTest {
  private final Quotes quotes = new Quotes(List.of("Bearer s3cret"));

  @Test
  void reasonsThatDifferOnlyInTheirDetailsAreCountedTogether() {
    assertThat(quotes.quote("400", "[1:17] failed to parse document 1"))
        .isEqualTo(quotes.quote("400", "[1:93] failed to parse document 2"))
        .isEqualTo("400: [1:17] failed to parse document 1");
    assertThat(quotes.quote("400", "no such index")).isEqualTo("400: no such index");
  }

  @Test
  void aQuoteIsOneShortLineWithoutSecretsOrControlCharacters() {
    assertThat(quotes.quote("401", "bad token s3cret\r\n\033[2J" + "x".repeat(999)))
        .startsWith("401: bad token *** [2Jxx")
        .hasSizeLessThan(320);
  }
}
