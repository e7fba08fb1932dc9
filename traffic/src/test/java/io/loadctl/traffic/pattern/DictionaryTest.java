package io.loadctl.traffic.pattern;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.traffic.message.Traffic;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DictionaryTest {
  @TempDir Path folder;

  @Test
  void aFileGivesTheSameWordsHoweverItWasSaved() throws IOException {
    List<String> clean = words("café\nNew York\nx\n".getBytes(UTF_8));

    assertThat(clean).containsOnly("café", "New York", "x");
    assertThat(words("\ufeffcafé \r\n\r\n\tNew York\r\nx".getBytes(UTF_8))).isEqualTo(clean);
    assertThat(words("café\r\nNew York\r\nx\r\n".getBytes(UTF_16))).isEqualTo(clean);
    assertThat(words("café\rNew York\rx".getBytes(Charset.forName("cp1252")))).isEqualTo(clean);
  }

  @Test
  void paddingUsesTheFileAndSplitsNoCharacter() throws IOException {
    Traffic traffic = Traffic.of("dictionary", file("€€\n😀"), "format", "raw", "size", "1..40");

    assertThat(traffic.first(300)).allMatch(text -> text.matches("[€😀 ]*\\.{0,3}"));
  }

  @Test
  void aFileWithoutUsableWordsIsRefusedByName() throws IOException {
    assertThat(Traffic.refusal("dictionary", file("\n \n")))
        .endsWith("words: there are no words in it");
    assertThat(Traffic.refusal("dictionary", file("a\n" + "b".repeat(256))))
        .contains("words, line 2: longer than 255 bytes");
  }

  private List<String> words(byte[] file) throws IOException {
    String path = Files.write(folder.resolve("words"), file).toString();
    return Traffic.of("dictionary", path, "pattern", "randword").first(60);
  }

  private String file(String text) throws IOException {
    return Files.writeString(folder.resolve("words"), text).toString();
  }
}
