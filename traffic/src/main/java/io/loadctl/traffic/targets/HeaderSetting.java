package io.loadctl.traffic.targets;

import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One value of {@code --http-header} or {@code --search-header}: {@code NAME=VALUE}, or {@code
 * NAME=env:VARIABLE} for a secret, since a spec is stored and shown.
 *
 * @param text the value, or the name of the variable that holds it
 */
public record HeaderSetting(String name, String text, boolean isSecret) {

  private static final int MAX_HEADERS = 64;
  private static final int MAX_LENGTH = 8192;

  /** Any other value of these would break the request's framing. */
  private static final Set<String> RESERVED =
      Set.of("content-length", "transfer-encoding", "content-encoding", "te", "upgrade", "expect");

  /** Reports show the values of these alone, since a service may take its key under any name. */
  private static final Set<String> HARMLESS =
      Set.of(
          "accept",
          "connection",
          "content-type",
          "host",
          "user-agent",
          "x-scope-orgid",
          "accountid",
          "projectid",
          "vl-msg-field",
          "vl-time-field",
          "vl-stream-fields");

  /** The value of a {@code NAME=VALUE} that must not be shown. */
  public static Optional<String> hiddenValue(String setting) {
    String[] pair = setting.split("=", 2);
    return Optional.of(pair[pair.length - 1].strip())
        .filter(
            value ->
                !value.isEmpty()
                    && !value.startsWith(TargetCredentials.FROM_VARIABLE)
                    && !HARMLESS.contains(pair[0].strip().toLowerCase(Locale.ROOT)));
  }

  /** A {@code NAME=VALUE} as reports show it. */
  public static String hide(String setting) {
    return hiddenValue(setting).isEmpty()
        ? setting
        : setting.substring(0, setting.indexOf('=') + 1) + UrlSecrets.HIDDEN;
  }

  /**
   * Parses a flag's values.
   *
   * @param prefix what a variable's name must begin with, so that a run can send no other secret of
   *     an agent, such as its token
   */
  public static List<HeaderSetting> parseAll(String flag, List<String> given, String prefix) {
    if (given.size() > MAX_HEADERS) {
      throw new BadInputException(flag, "the limit is " + MAX_HEADERS + " headers");
    }
    return BadInputException.at(
        flag, () -> given.stream().map(text -> parse(text, prefix)).toList());
  }

  /** The value to send. A failure names the variable, and never what it holds. */
  public String value(Function<String, @Nullable String> environment) throws IOException {
    return isSecret ? TargetCredentials.headerValue(text, environment) : text;
  }

  /** No error repeats the value, which may be a secret. */
  private static HeaderSetting parse(String setting, String prefix) {
    String[] pair = setting.split("=", 2);
    String name = pair[0].strip();
    if (pair.length < 2 || !name.matches("[\\w!#$%&'*+.^`|~-]+")) {
      throw new BadInputException("write it as NAME=VALUE, like X-Scope-OrgID=team-a");
    }
    if (setting.length() > MAX_LENGTH || !pair[1].matches("[\\t -~]*")) {
      throw new BadInputException(
          "the value of " + name + " must be one line of ASCII, of up to 8,192 characters");
    }
    String lowerCase = name.toLowerCase(Locale.ROOT);
    if (RESERVED.contains(lowerCase)) {
      throw new BadInputException("loadctl decides " + name + " itself; leave it out");
    }
    String value = pair[1].strip();
    if (value.startsWith(TargetCredentials.FROM_VARIABLE)) {
      String variable = value.substring(TargetCredentials.FROM_VARIABLE.length());
      if (!variable.matches(prefix + "\\w+")) {
        throw new BadInputException(name + " must name a variable that begins with " + prefix);
      }
      return new HeaderSetting(name, variable, true);
    }
    if (value.equals(UrlSecrets.HIDDEN)) {
      throw new BadInputException(
          "a report hid the value of %s; give it again, or write %s=env:%sNAME"
              .formatted(name, name, prefix));
    }
    if (lowerCase.matches(".*(authorization|cookie|key|token|secret|password).*")) {
      throw new BadInputException(
          "the coordinators would store the value of %s; put it in a variable, and write %s=env:%sNAME"
              .formatted(name, name, prefix));
    }
    return new HeaderSetting(name, value, false);
  }
}
