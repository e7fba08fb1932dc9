package io.loadctl.coordinator.export;

import static io.loadctl.coordinator.export.Markup.escape;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.loadctl.proto.Versions;
import java.util.Base64;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A page that carries its data, scripts and styles, and whose policy lets it load nothing else. */
final class SelfContainedPage {
  private static final Pattern IMPORT = Pattern.compile("(?m)^import .* from \"\\./(.+)\";\n");
  private static final Pattern EXPORT = Pattern.compile("(?m)^export ");
  private static final String PAGE =
      """
      <!doctype html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; \
      img-src data:; style-src %s; script-src %s %s">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>%s</title>
      <link rel="icon" href="data:image/svg+xml;base64,%s">
      <style>%s</style>
      </head>
      <body>
      <main>%s</main>
      <footer>Made by loadctl %s</footer>
      <script type="application/json" id="data">%s</script>
      <script>%s</script>
      <script type="module">%s</script>
      </body>
      </html>
      """;

  private SelfContainedPage() {}

  /**
   * @param fallback the markup that stays where scripts are blocked, as in mail and CI previews
   * @param entry the module in {@code view/} that draws the JSON
   */
  static String page(String title, String fallback, String json, String entry) {
    String style =
        WebAssets.get("uplot.css")
            + WebAssets.get("view/theme.css")
            + WebAssets.get("view/report.css");
    String library = WebAssets.get("uplot.js");
    String script = bundle(entry, new HashSet<>());
    return PAGE.formatted(
        hash(style),
        hash(library),
        hash(script),
        escape(title),
        Base64.getEncoder().encodeToString(WebAssets.get("view/icon.svg").getBytes(UTF_8)),
        style,
        fallback,
        escape(Versions.release()),
        // In JSON a < occurs only inside a string, where it could otherwise end the script element.
        json.replace("<", "\\u003c"),
        library,
        script);
  }

  /**
   * A module after all that it imports, as one module. So each import in {@code view/} stays on one
   * line, and no two files there declare the same name.
   */
  private static String bundle(String module, Set<String> seen) {
    if (!seen.add(module)) {
      return "";
    }
    StringBuilder script = new StringBuilder();
    Matcher imports = IMPORT.matcher(WebAssets.get("view/" + module));
    while (imports.find()) {
      script.append(bundle(imports.group(1), seen));
    }
    return script.append(EXPORT.matcher(imports.replaceAll("")).replaceAll("")).toString();
  }

  private static String hash(String text) {
    byte[] digest = Hashing.sha256().hashString(text, UTF_8).asBytes();
    return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
  }
}
