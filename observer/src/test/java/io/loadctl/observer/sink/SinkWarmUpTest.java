package io.loadctl.observer.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Specs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A warm-up reports nothing, so only a test can show that it reaches the code that it is for. */
class SinkWarmUpTest {
  @ParameterizedTest
  @ValueSource(strings = {"", "json-app"})
  void itsMessagesAreCheckedAsIntactLoad(String preset) {
    RunSpec.Builder spec = RunSpec.newBuilder().setSeed(1).addVerify("fleet");
    spec.addStreamsBuilder().getWireBuilder().addTargets("tcp://localhost");
    if (!preset.isEmpty()) {
      spec.getStreamsBuilder(0).getContentBuilder().setPreset(preset);
    }

    Tallies tallies =
        new SinkWarmUp(() -> 1_800_000_000_000_000_000L)
            .run(Specs.resolve(spec.build(), FileSource.NONE), FileSource.NONE);

    Delivery seen = tallies.runs().values().iterator().next().alone();
    assertThat(seen.getReceived()).isPositive();
    assertThat(seen.getCorrupt() + seen.getDuplicates() + seen.getReordered()).isZero();
  }
}
