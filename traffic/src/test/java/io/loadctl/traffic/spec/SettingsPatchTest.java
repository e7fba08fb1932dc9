package io.loadctl.traffic.spec;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunSpec;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsPatchTest {
  @ParameterizedTest
  @CsvSource({
    "agents, all, 3",
    "agents, 3, all",
    "duration, forever, 1m",
    "reconnect-every, 5s, 100",
    "reconnect-every, 100, 5s",
    "rate-per-agent, 5, 6",
    "select, zone=a, rack=1",
    "forbid, ' a ', ' b '",
    "mark, true, false",
    "tls-version, 1.2, 1.3",
    "search-field, a, b"
  })
  void aKeyLeavesNothingOfItsOldValue(String key, String old, String fresh) {
    RunSpec stored = spec(others().add(key, old));

    assertThat(new Settings().add(key, fresh).patch(stored))
        .isEqualTo(spec(others().add(key, fresh)));
    assertThat(new Settings().unset(key).patch(stored)).isEqualTo(spec(others()));
  }

  @Test
  void takingOutAKeyThatWasNeverSetChangesNothing() {
    RunSpec empty = spec(new Settings());

    assertThat(SpecKeys.ALL)
        .allSatisfy(
            key -> assertThat(new Settings().unset(key.name()).patch(empty)).isEqualTo(empty));
  }

  private static Settings others() {
    return new Settings()
        .add("target", "tcp://a:1")
        .add("count", "5")
        .add("tag", "")
        .add("seed", "0");
  }

  private static RunSpec spec(Settings settings) {
    return settings.toSpec(Map.of("web", settings), Settings.Files.NONE);
  }
}
