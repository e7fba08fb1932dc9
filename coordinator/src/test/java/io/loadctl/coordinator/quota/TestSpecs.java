package io.loadctl.coordinator.quota;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import java.util.List;

/** Checked specs of one stream, from flags without their dashes and their values. */
public final class TestSpecs {
  private TestSpecs() {}

  public static RunSpec of(String... keysAndValues) {
    Settings given = new Settings().add("target", "tcp://127.0.0.1:514");
    for (int i = 0; i < keysAndValues.length; i += 2) {
      given.add(keysAndValues[i], keysAndValues[i + 1]);
    }
    return Specs.resolve(given.toSpec(Settings.Files.NONE), FileSource.NONE);
  }

  public static Plan plan(String... keysAndValues) {
    return new Plan(of(keysAndValues), List.of());
  }
}
