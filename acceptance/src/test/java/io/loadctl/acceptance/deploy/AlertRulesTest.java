package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.observer.metrics.ProbeMetrics;
import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Prometheus;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlertRulesTest {
  private static final Path RULES = Programs.projectRoot().resolve("deploy/prometheus/alerts.yaml");

  @ParameterizedTest
  @CsvSource({
    "alerts.yaml, alerts-test.yaml",
    "../helm/loadctl/canary-alerts.yaml, canary-alerts-test.yaml"
  })
  void theRulesAreValidAndFireOnlyOnFaults(String rules, String tests) {
    String promtool = Programs.require("promtool").toString();
    String cases = RULES.resolveSibling(tests).toString();

    Child.Result checked =
        Child.run(promtool, "check", "rules", RULES.resolveSibling(rules).toString());
    Child.Result tested = Child.run(promtool, "test", "rules", cases);

    assertThat(checked.exit()).as("%s", checked).isZero();
    assertThat(tested.exit()).as("%s", tested).isZero();
  }

  @Test
  void theRulesUseOnlyMetricsThatAProbeServes() throws IOException {
    List<String> used =
        Pattern.compile("loadctl_probe_\\w+")
            .matcher(Files.readString(RULES))
            .results()
            .map(MatchResult::group)
            .toList();
    InetSocketAddress anyPort = new InetSocketAddress("127.0.0.1", 0);
    try (MetricsServer server = MetricsServer.start(anyPort, new ProbeMetrics(), () -> true)) {
      assertThat(Prometheus.scrape(server.address().getPort()).samples().keySet())
          .map(sample -> sample.replaceFirst("\\{.*", ""))
          .containsAll(used);
    }
  }
}
