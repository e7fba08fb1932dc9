package io.loadctl.coordinator.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.coordinator.history.History;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScheduleValidatorTest {
  /** Its run names no agents, and its variable is not set. */
  private static final Schedule OUTDATED =
      Schedule.newBuilder()
          .setName("s")
          .setCron("@daily")
          .setWebhookEnv("LOADCTL_WEBHOOK_GONE")
          .setSpec(RunSpec.newBuilder().setName("s"))
          .build();

  @Test
  void onlyWhatAChangeTouchesIsChecked(@TempDir Path directory) throws IOException {
    try (History history = new History(directory, () -> Bench.MIDNIGHT)) {
      ScheduleValidator validator =
          new ScheduleValidator(FileSource.NONE, history, new Webhooks(name -> null));
      Function<Schedule.Builder, Schedule> change =
          given -> validator.check(given.build(), OUTDATED, Bench.MIDNIGHT);

      assertThat(change.apply(OUTDATED.toBuilder().setCron("@hourly")).getCron())
          .isEqualTo("@hourly");
      Map.of(
              "how many agents", OUTDATED.toBuilder().setSpec(RunSpec.newBuilder().setSeed(1)),
              "is not set", OUTDATED.toBuilder().setWebhookEnv("LOADCTL_WEBHOOK_NEW"),
              "give the whole URL",
                  OUTDATED.toBuilder().clearWebhookEnv().setWebhook("https://chat.example/..."))
          .forEach(
              (advice, given) ->
                  assertThatThrownBy(() -> change.apply(given)).hasMessageContaining(advice));
    }
  }
}
