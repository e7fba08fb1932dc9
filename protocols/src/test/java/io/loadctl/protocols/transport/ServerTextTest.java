package io.loadctl.protocols.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ServerTextTest {
  @Test
  void controlAndDirectionCharactersBecomeSpaces() {
    String text = " a%c[2Jb%c2Jc%cd\r\n\te\n".formatted(0x1b, 0x9b, 0x202e);

    assertThat(ServerText.clean(text)).isEqualTo("a [2Jb 2Jc d e");
  }

  @Test
  void aLongTextIsCutBetweenCharacters() {
    assertThat(ServerText.clean("😀".repeat(301))).isEqualTo("😀".repeat(300) + "...");
  }

  @Test
  void aSecretIsHiddenAlsoWhereTheCutWouldSplitIt() {
    String start = "x".repeat(296);

    assertThat(ServerText.clean(start + "hunter2", List.of("", "hunter2")))
        .isEqualTo(start + "***");
  }
}
