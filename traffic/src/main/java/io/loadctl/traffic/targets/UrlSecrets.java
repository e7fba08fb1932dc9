package io.loadctl.traffic.targets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a URL that may be secret. Nobody can list the names under which services take a key,
 * so every value in a query counts as one unless its name is known to be harmless.
 */
public final class UrlSecrets {
  /** What is shown in place of a secret. */
  public static final String HIDDEN = "***";

  private static final Set<String> HARMLESS =
      Set.of(
          "filter_path",
          "pipeline",
          "refresh",
          "timeout",
          "pretty",
          "require_alias",
          "_msg_field",
          "_time_field",
          "_stream_fields",
          "index",
          "host",
          "source",
          "sourcetype",
          "service",
          "ddsource",
          "columns",
          "async_insert",
          "format");

  /** Only HTTP sends a path and a query to anyone. */
  private static final Pattern REQUEST_URL =
      Pattern.compile("(?is)\\s*(?:\\w+\\+)?https?://[^/?#]*([^?#]*)(?:\\?([^#]*))?.*");

  private static final Pattern SEGMENT = Pattern.compile("[^/]+");
  private static final Pattern OPTION = Pattern.compile("(?=[^&])([^&=]*)(?:=([^&]*))?");

  /** Some services take their key in the path: a UUID, long hex, or long mixed-case base64. */
  private static final Pattern KEY_IN_PATH =
      Pattern.compile(
          "\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\p{XDigit}{32,}|(?=.*[A-Z])(?=.*[a-z])(?=.*\\d)[\\w=+%-]{24,}");

  private UrlSecrets() {}

  private record Span(int start, int end) {}

  /** The URL as reports, logs and errors show it. Any other text stays as it is. */
  public static String hide(String url) {
    StringBuilder shown = new StringBuilder();
    int done = 0;
    for (Span secret : spans(url)) {
      shown.append(url, done, secret.start).append(HIDDEN);
      done = secret.end;
    }
    return shown.append(url, done, url.length()).toString();
  }

  /** The texts that {@link #hide} takes out. */
  public static List<String> in(String url) {
    return spans(url).stream().map(secret -> url.substring(secret.start, secret.end)).toList();
  }

  /** The variables that the query names, as in {@code ?key=env:LOADCTL_HTTP_KEY}. */
  public static List<String> variables(Target target) {
    return target.query().values().stream()
        .filter(value -> value.startsWith(TargetCredentials.FROM_VARIABLE))
        .map(value -> value.substring(TargetCredentials.FROM_VARIABLE.length()))
        .toList();
  }

  /**
   * Refuses a URL that was copied from a report, or that names a variable which it may not read.
   */
  public static void check(Target target) {
    if (target.path().contains(HIDDEN) && target.scheme().isNetwork()) {
      throw new BadInputException(
          target
              + " has "
              + HIDDEN
              + " where a report hid a value; give the value again, or write it as env:"
              + TargetCredentials.HTTP_PREFIX
              + "NAME");
    }
    if (!variables(target).stream()
        .allMatch(variable -> variable.matches(TargetCredentials.HTTP_PREFIX + "\\w+"))) {
      throw new BadInputException(
          target + " must name a variable that begins with " + TargetCredentials.HTTP_PREFIX);
    }
  }

  /** The path and query to request, with the value of each variable in its place. */
  public static String requestPath(Target target, Function<String, @Nullable String> environment)
      throws IOException {
    check(target);
    String path = target.path();
    for (String variable : variables(target)) {
      String value =
          URLEncoder.encode(TargetCredentials.headerValue(variable, environment), UTF_8)
              .replace("+", "%20");
      path =
          path.replaceAll(
              "=" + TargetCredentials.FROM_VARIABLE + variable + "(?=&|$)", "=" + value);
    }
    return path;
  }

  private static List<Span> spans(String url) {
    Matcher parts = REQUEST_URL.matcher(url);
    List<Span> spans = new ArrayList<>();
    if (!parts.matches()) {
      return spans;
    }
    Matcher segment = SEGMENT.matcher(url).region(parts.start(1), parts.end(1));
    while (segment.find()) {
      if (KEY_IN_PATH.matcher(segment.group()).matches()) {
        spans.add(new Span(segment.start(), segment.end()));
      }
    }
    if (parts.group(2) != null) {
      Matcher option = OPTION.matcher(url).region(parts.start(2), parts.end(2));
      while (option.find()) {
        int secret = option.group(2) == null ? 1 : 2;
        if (!HARMLESS.contains(option.group(1))
            && !option.group(secret).isEmpty()
            && !option.group(secret).startsWith(TargetCredentials.FROM_VARIABLE)) {
          spans.add(new Span(option.start(secret), option.end(secret)));
        }
      }
    }
    return spans;
  }
}
