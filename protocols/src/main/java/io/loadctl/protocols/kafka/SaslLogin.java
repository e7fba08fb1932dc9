package io.loadctl.protocols.kafka;

import java.io.IOException;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.security.plain.PlainLoginModule;
import org.apache.kafka.common.security.scram.ScramLoginModule;

/** A user and a password for SASL. Nothing prints them. */
final class SaslLogin {
  private static final String PLAIN = "PLAIN";
  private static final Set<String> MECHANISMS = Set.of(PLAIN, "SCRAM-SHA-256", "SCRAM-SHA-512");
  private static final Pattern FORM = Pattern.compile("\\s*(?:([^\\s:]+) +)?([^\\s:]+):(.+)\\R*");

  private final String mechanism;
  private final String user;
  private final String password;

  private SaslLogin(String mechanism, String user, String password) {
    this.mechanism = mechanism;
    this.user = user;
    this.password = password;
  }

  /** Reads {@code [MECHANISM ]USER:PASSWORD} from the value of an environment variable. */
  static SaslLogin parse(String variable, String value) throws IOException {
    Matcher parts = FORM.matcher(value);
    if (!parts.matches()) {
      throw new IOException(variable + " must be like \"SCRAM-SHA-512 USER:PASSWORD\"");
    }
    return of(
        variable, parts.group(1) == null ? "" : parts.group(1), parts.group(2), parts.group(3));
  }

  /**
   * Checks the mechanism.
   *
   * @param variable where the mechanism came from
   * @param mechanism empty for PLAIN
   */
  static SaslLogin of(String variable, String mechanism, String user, String password)
      throws IOException {
    String name = mechanism.isEmpty() ? PLAIN : mechanism.toUpperCase(Locale.ROOT);
    if (!MECHANISMS.contains(name)) {
      throw new IOException(
          "the mechanism in " + variable + " must be PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512");
    }
    return new SaslLogin(name, user, password);
  }

  String mechanism() {
    return mechanism;
  }

  String jaas() {
    Class<?> module = mechanism.equals(PLAIN) ? PlainLoginModule.class : ScramLoginModule.class;
    return "%s required username=%s password=%s;"
        .formatted(module.getName(), quoted(user), quoted(password));
  }

  /** So that no character of a password ends the string and names another login module. */
  private static String quoted(String text) {
    return '"'
        + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n").replace("\r", "\\r")
        + '"';
  }
}
