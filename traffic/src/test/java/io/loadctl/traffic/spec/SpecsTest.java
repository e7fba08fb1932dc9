package io.loadctl.traffic.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.profile.Profiles;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpecsTest {
  @Test
  void everyKeyHasHelpForTheCommandLineAndTheForm() {
    assertThat(SpecKeys.ALL)
        .isNotEmpty()
        .noneMatch(key -> key.help().isEmpty() || key.form().help().isEmpty());
  }

  @Test
  void whatIsLeftOpenGetsTheDocumentedDefaultsOnce() {
    RunSpec spec = resolve("verify=fleet");
    assertThat(SpecText.ofRun(spec))
        .containsEntry("burst", List.of("1s"))
        .containsEntry("drain", List.of("1m15s"))
        .containsKey("seed");
    assertThat(SpecText.ofStream(spec, 0))
        .containsAllEntriesOf(
            Map.of(
                "rate", List.of("1000"), "duration", List.of("10s"), "format", List.of("rfc5424")));
    assertThat(Specs.resolve(spec, FileSource.NONE)).isEqualTo(spec);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"rate=1MB/s | 100000", "shape=ramp(0, 1MB/s) | 50000"})
  void aRateInBytesCountsTheFramingToo(String load, long messages) {
    assertThat(Profiles.of(resolve(load + ";size=99;pattern=x"), 0, List.of()).total())
        .isEqualTo(messages);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rate=0 | --rate: it would send nothing",
        "rate=lots | --rate: \"lots\" is not a rate",
        "rate=5;shape=hold(5) | --shape: it cannot go with rate",
        "shape=rmap(1, 2) | did you mean ramp?",
        "shape=ramp(1) | expected ramp(FROM, TO[, LENGTH])",
        "shape=ramp(1, 2);shape=hold(2, 1s) | each of several shapes needs a LENGTH",
        "shape=ramp(1, 2);duration=forever | with no duration it needs a LENGTH",
        "rate=max;arrivals=poisson | --arrivals: poisson needs a rate in numbers",
        "duration=0 | --duration: it must be from 1ms",
        "agents=0 | --agents: it must be at least 1",
        "agents=2;min-agents=3 | --min-agents: it cannot be more",
        "connections=70000 | --connections: the limit is 60,000",
        "tls-version=1.3 | need a tls://",
        "verify=somewhere | --verify",
        "threshold=speed>1 | --threshold",
        "name=latest | choose another name"
      })
  void badInputNamesItsFlagAndTheFix(String settings, String message) {
    assertThatThrownBy(() -> resolve(settings))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aResolvedSpecKnowsWhichKeysTheUserDidNotSet() {
    assertThat(resolve("rate=1000;burst=1s").getDefaultedList())
        .containsExactlyInAnyOrder("seed", "duration", "format", "connections");
  }

  @Test
  void aSpecsTextGivesTheSameSpecAgain() {
    RunSpec spec =
        resolve(
            "agents=all;select=zone=a;rate-per-agent=5k;duration=forever;reconnect-every=90s;mark=true;sd=x@1.y=seq;threshold=skipped==0;name=it's");
    Settings again = new Settings();
    SpecText.ofRunAndOnlyStream(spec)
        .forEach((key, values) -> values.forEach(value -> again.add(key, value)));
    assertThat(again.toSpec(Settings.Files.NONE))
        .isEqualTo(spec.toBuilder().clearDefaulted().build());
    assertThat(SpecText.command(spec, ""))
        .contains("--name 'it'\\''s'", "--rate 5k", "--per-agent --format");
  }

  private static RunSpec resolve(String pairs) {
    Settings settings = new Settings().add("target", "tcp://logs");
    for (String pair : pairs.split(";")) {
      settings.add(pair.split("=", 2)[0], pair.split("=", 2)[1]);
    }
    return Specs.resolve(settings.toSpec(Settings.Files.NONE), FileSource.NONE);
  }
}
