package io.loadctl.cli.imitate;

import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.SpecKeys;
import org.jspecify.annotations.Nullable;

/** The settings of {@code start} that another tool's flags stand for. */
final class TranslatedSettings {
  private final Settings settings = new Settings();

  /** Sets a key that has the same flag in both, or none in the tool. Null sets nothing. */
  TranslatedSettings set(String key, @Nullable String value) {
    return from("--" + key, key, value);
  }

  /** Sets a key from the tool's own flag, which an error then names. */
  TranslatedSettings from(String flag, String key, @Nullable String value) {
    if (value != null) {
      settings.add(SpecKeys.named(key), new Settings.Value(value, flag));
    }
    return this;
  }

  TranslatedSettings on(String key) {
    return set(key, "true");
  }

  UnresolvedRun unresolved() {
    return UnresolvedRun.of(settings);
  }
}
