package io.loadctl.traffic.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.traffic.profile.Rate;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
  @ParameterizedTest
  @CsvSource({
    "90s, 90000, 1m30s",
    "1H30M, 5400000, 1h30m",
    "0.25s, 250, 250ms",
    "2d, 172800000, 48h",
    "0, 0, 0s"
  })
  void durationsAreReadAndWritten(String text, long millis, String written) {
    assertThat(Durations.parse(text).toMillis()).isEqualTo(millis);
    assertThat(Durations.format(Durations.parse(text))).isEqualTo(written);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "10", "-5s", "5x", "s", "99999d"})
  void aWrongDurationIsRefused(String text) {
    assertThatThrownBy(() -> Durations.parse(text)).isInstanceOf(BadInputException.class);
  }

  @ParameterizedTest
  @CsvSource({
    "200000, 200000, false",
    "200k, 200000, false",
    "1.5M, 1500000, false",
    ".5/s, 0.5, false",
    "'200,000', 200000, false",
    "50MB/s, 5e7, true",
    "1 KiB/s, 1024, true"
  })
  void ratesAreReadInMessagesOrBytes(String text, double perSecond, boolean inBytes) {
    assertThat(Rate.parse(text)).isEqualTo(new Rate(perSecond, inBytes));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "fast", "-1", "1,5", "NaN", "1e99", "50Mb/s", "k"})
  void aWrongOrAmbiguousRateIsRefused(String text) {
    assertThatThrownBy(() -> Rate.parse(text)).isInstanceOf(BadInputException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "logs:514",
        "127.0.0.1:514",
        "tpc://logs",
        "tcp://",
        "tcp://::1:514",
        "tcp://a:0",
        "tcp://a:70000",
        "file:",
        "http://me:secret@es/"
      })
  void aWrongTargetIsRefusedWithoutShowingAPassword(String url) {
    assertThatThrownBy(() -> Target.parse(url))
        .isInstanceOf(BadInputException.class)
        .hasMessageNotContaining("secret");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM", "windows-1252"})
  void textReadsTheSameInEveryEncoding(String charset) {
    assertThat(TextFiles.decode("café\r\nb\rc\n".getBytes(Charset.forName(charset))))
        .isEqualTo("café\nb\nc\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "é", "größe", "æøå", "ação", "5 €"})
  void aShortTextIsNotTakenForAnotherAlphabet(String text) {
    assertThat(TextFiles.decode(text.getBytes(Charset.forName("windows-1252")))).isEqualTo(text);
    assertThat(TextFiles.decode(text.getBytes(UTF_8))).isEqualTo(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
  void utf16WithoutItsMarkIsRefused(String charset) {
    assertThatThrownBy(() -> TextFiles.decode("café".getBytes(Charset.forName(charset))))
        .hasMessageContaining("save it as plain text in UTF-8");
  }

  @Test
  void aFilePastItsLimitIsRefused(@TempDir Path folder) throws IOException {
    Path file = Files.write(folder.resolve("big"), "\ufeff12345".getBytes(UTF_8));
    assertThat(TextFiles.read(file, 8)).isEqualTo("12345");
    assertThatThrownBy(() -> TextFiles.read(file, 7)).hasMessageContaining("limit of 7 bytes");
  }
}
