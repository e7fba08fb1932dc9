package io.loadctl.cli.check;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReadingBarTest {
  @Test
  void filesAreMeasuredInBytes() {
    assertThat(ReadingBar.line("file:a", 250_000_000, 1_000_000_000, 1234, 2000))
        .isEqualTo("[#####---------------]  25%  250 MB read  1,234 found  file:a");
  }

  @Test
  void aStoreIsMeasuredInMessagesAndDuplicatesDoNotOverfillTheBar() {
    assertThat(ReadingBar.line("topic", 0, 0, 500, 1000)).startsWith("[##########----------]  50%");
    assertThat(ReadingBar.line("topic", 0, 0, 3000, 1000))
        .isEqualTo("[####################] 100%  3,000 found  topic");
  }
}
