package io.loadctl.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What every page must get right. With SCREENSHOTS=DIR set, each is also saved to be looked at. */
final class Looks {
  private static final String UNNAMED_CONTROLS =
      """
      return [...document.querySelectorAll("input, textarea, select, button, a")]
        .filter((e) => !e.textContent.trim() && !e.ariaLabel && !e.labels?.length)
        .map((e) => e.outerHTML)
      """;

  private static final String OUT_OF_REACH =
      """
      const cutOff = [...document.querySelectorAll(".scroll, .name, .error, #preview, nav")]
        .filter((e) => e.clientWidth > 0 && e.scrollWidth > e.clientWidth + 1);
      const hidden = [...document.querySelectorAll("td")]
        .filter((e) => e.textContent && e.parentElement.checkVisibility() && !e.checkVisibility());
      const spilt = [...document.querySelectorAll(".card, .tile")].filter((e) => e.scrollWidth > e.clientWidth + 1);
      return [...cutOff, ...hidden, ...spilt].map((e) => e.outerHTML.slice(0, 200))
      """;

  private Looks() {}

  static void check(Browser browser, String name) throws IOException {
    String directory = System.getenv("SCREENSHOTS");
    for (int width : new int[] {Browser.PHONE, Browser.DESKTOP}) {
      for (String scheme : directory == null ? List.of("light") : List.of("dark", "light")) {
        browser.look(width, scheme);
        if (directory != null) {
          Path file =
              Files.createDirectories(Path.of(directory))
                  .resolve(name + "-" + width + "-" + scheme + ".png");
          browser.screenshot(file);
        }
      }
      assertThat((Long) browser.script("return document.documentElement.scrollWidth"))
          .as("the width of %s", name)
          .isLessThanOrEqualTo(width);
      assertThat((List<?>) browser.script(OUT_OF_REACH))
          .as("cut off or hidden in %s at %d px", name, width)
          .isEmpty();
    }
    assertThat(browser.text("body")).doesNotContain("undefined", "NaN", "[object", "null");
    assertThat((List<?>) browser.script(UNNAMED_CONTROLS)).isEmpty();
  }
}
