package io.loadctl.traffic.targets;

import io.loadctl.proto.v1.WireSpec;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads a target's credentials from the environment. A spec may name only variables with these
 * prefixes, so that it cannot send any other, such as the agent's token, to a target.
 */
public final class TargetCredentials {
  public static final String HTTP_PREFIX = "LOADCTL_HTTP_";

  /** {@code --auth-env} takes this prefix too, as not every protocol is HTTP. */
  public static final String AUTH_PREFIX = "LOADCTL_AUTH_";

  /** Begins a value that is the name of the variable which holds it. */
  static final String FROM_VARIABLE = "env:";

  private TargetCredentials() {}

  /** Whether {@code --auth-env} may name this variable. */
  public static boolean isAuthVariable(String name) {
    return name.matches("(" + HTTP_PREFIX + "|" + AUTH_PREFIX + ")\\w+");
  }

  /** What the variable of {@code --auth-env} holds, if the stream names one. */
  public static Optional<String> credentials(
      WireSpec wire, Function<String, @Nullable String> environment) throws IOException {
    String variable = authVariable(wire);
    return variable.isEmpty() ? Optional.empty() : Optional.of(read(variable, environment));
  }

  /** The Authorization header, from {@code --auth-env}. */
  public static Optional<String> authorization(
      WireSpec wire, Function<String, @Nullable String> environment) throws IOException {
    String variable = authVariable(wire);
    return variable.isEmpty() ? Optional.empty() : Optional.of(headerValue(variable, environment));
  }

  static String headerValue(String variable, Function<String, @Nullable String> environment)
      throws IOException {
    String value = read(variable, environment);
    if (!value.matches("[ -~]+")) {
      throw new IOException(variable + " must hold one line of ASCII, such as \"Bearer TOKEN\"");
    }
    return value;
  }

  private static String authVariable(WireSpec wire) throws IOException {
    if (!wire.getAuthEnv().isEmpty() && !isAuthVariable(wire.getAuthEnv())) {
      throw new IOException(
          "--auth-env must name a variable that begins with " + AUTH_PREFIX + " or " + HTTP_PREFIX);
    }
    return wire.getAuthEnv();
  }

  private static String read(String variable, Function<String, @Nullable String> environment)
      throws IOException {
    String value = environment.apply(variable);
    if (value == null || value.isBlank()) {
      throw new IOException(variable + " is not set where the agent runs");
    }
    return value.strip();
  }
}
