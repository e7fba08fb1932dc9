package io.loadctl.cli.imitate;

import static io.loadctl.traffic.input.BadInputException.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives a file's syslog messages the headers that {@code loggen -R} gives them. Their time is a
 * placeholder, which {@code --retime} replaces. Text is Latin-1 here, so that every byte is kept.
 */
record LoggenHeaders(boolean rfc5424, int skippedWords) {
  private static final String BOM = "\u00ef\u00bb\u00bf";
  private static final Pattern BSD =
      Pattern.compile(
          "<(?<pri>\\d{1,3})>[A-Z].{14} (?<host>\\S++) ?"
              + "(?:(?<app>[^\\s\\[:]++)(?:\\[(?<pid>[^]\\s]*+)])?:(?: |$))?(?<text>.*)",
          Pattern.DOTALL);
  private static final Pattern IETF =
      Pattern.compile(
          "<(?<pri>\\d{1,3})>\\d \\S++ (?<host>\\S++) (?<app>\\S++) (?<pid>\\S++) (?<id>\\S++) "
              + "(?<data>-|(?:\\[(?:[^]\\\\]++|\\\\.)*+])++) ?(?:"
              + BOM
              + ")?(?<text>.*)",
          Pattern.DOTALL);

  void rewrite(Path from, Path to) throws IOException {
    long messages = 0;
    long number = 0;
    try (BufferedReader in = Files.newBufferedReader(from, ISO_8859_1);
        Writer out = Files.newBufferedWriter(to, ISO_8859_1)) {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        boolean marked = ++number == 1 && line.startsWith(BOM);
        String message = rewrite(marked ? line.substring(BOM.length()) : line);
        if (message != null) {
          out.write(message + "\n");
          messages++;
        } else if (!line.isBlank()) {
          System.err.println("Invalid line " + number);
        }
      }
    }
    require(
        messages > 0,
        "--read-file",
        "no line is a syslog message with a priority, such as <13>; -d sends lines as they are");
  }

  private @Nullable String rewrite(String line) {
    String[] words = line.split(" ", Math.min(skippedWords, line.length()) + 1);
    if (words.length <= skippedWords) {
      return null;
    }
    Matcher ietf = IETF.matcher(words[skippedWords]);
    if (ietf.matches()) {
      return message(ietf, ietf.group("id"), ietf.group("data"));
    }
    Matcher bsd = BSD.matcher(words[skippedWords]);
    return bsd.matches() ? message(bsd, "-", "-") : null;
  }

  private String message(Matcher fields, String id, String data) {
    String host = fields.group("host");
    String app = fields.group("app");
    String pid = fields.group("pid");
    if (rfc5424) {
      return String.join(
          " ",
          "<" + fields.group("pri") + ">1 2000-01-01T00:00:00",
          host,
          Objects.requireNonNullElse(app, "-"),
          pid == null || pid.isEmpty() ? "-" : pid,
          id,
          data,
          BOM + fields.group("text"));
    }
    String tag =
        Objects.requireNonNullElse(app, "") + (pid == null || pid.isEmpty() ? "" : "[" + pid + "]");
    // --retime also moves the times in the text that are near this one, so it is a rare day.
    return "<38>Feb 29 13:47:53 " + host + " " + tag + ": " + fields.group("text");
  }
}
