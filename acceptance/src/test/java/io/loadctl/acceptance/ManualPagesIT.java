package io.loadctl.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's previews print what it shows, and its links lead somewhere. */
class ManualPagesIT {
  private static final Path DOCS = Programs.projectRoot().resolve("docs");

  static Stream<Arguments> previews() throws IOException {
    return find(
            "(?m)^\\$ loadctl (.*)\n((?:[^$`].*\n)+)",
            Files.readString(DOCS.resolve("patterns.md")))
        .map(example -> Arguments.of(example.group(1), example.group(2)));
  }

  @ParameterizedTest
  @MethodSource("previews")
  void aPreviewPrintsWhatThePageShows(String line, String shown, @TempDir Path home) {
    String[] words =
        find("'[^']*'|\\S+", line)
            .map(word -> word.group().replace("'", ""))
            .toArray(String[]::new);

    assertThat(new Loadctl(home).run(words).out()).isEqualTo(shown);
  }

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(DOCS)) {
      return Stream.concat(docs, Stream.of(DOCS.resolveSibling("README.md")))
          .filter(file -> file.toString().endsWith(".md"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsToAFileAndAHeading(Path page) throws IOException {
    for (MatchResult link :
        find("]\\(([\\w./-]*)#?([\\w-]*)\\)", Files.readString(page)).toList()) {
      Path file = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(file).exists();
      if (!link.group(2).isEmpty()) {
        assertThat(find("(?m)^#+ (.*)", Files.readString(file)))
            .map(heading -> heading.group(1).toLowerCase(Locale.ROOT).replace(' ', '-'))
            .map(heading -> heading.replaceAll("[^\\w-]", ""))
            .contains(link.group(2));
      }
    }
  }

  private static Stream<MatchResult> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results();
  }
}
