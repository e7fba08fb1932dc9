package io.loadctl.traffic.preset;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.Suggestions;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Objects;

/** The table of presets. */
public enum Preset {
  ACCESS_LOG("A web server's access log, in the combined format"),
  SSHD("OpenSSH logins, failures and disconnects"),
  FIREWALL("Packets logged by netfilter"),
  CEF("Security events in the Common Event Format"),
  JSON_APP("An application's structured log, one JSON object each"),
  JAVA_STACKTRACE("Java exceptions with their stack traces, many lines each");

  private final String description;

  Preset(String description) {
    this.description = description;
  }

  public static Preset parse(String name) {
    return Suggestions.find("preset", name, values(), Preset::label);
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String description() {
    return description;
  }

  public String pattern() {
    try (InputStream in = Preset.class.getResourceAsStream(label() + ".pattern")) {
      return new String(Objects.requireNonNull(in).readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
