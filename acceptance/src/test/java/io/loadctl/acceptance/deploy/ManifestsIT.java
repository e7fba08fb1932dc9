package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManifestsIT {
  private static final Path CHART = Release.file("deploy/helm/loadctl");
  private static final String EVERYTHING =
      "agent.allowTargets={a$(B)},agent.hostNetwork=true,agent.devLog=true,coordinator.replicas=1,"
          + "coordinator.persistence.enabled=false,tls.existingSecret=tls,tls.mutual=true,tls.clientSecret=callers,"
          + "probe.target=tcp://a,probe.verify=http://b/c,serviceMonitor.enabled=true,"
          + "canary.scenario.target=tcp://a,canary.scenario.verify=fleet,"
          + "agent.criFolder=/var/log/load,sink.protocols.otlp+http=4318,sink.allowFaults=true";

  @TempDir Path folder;

  @BeforeEach
  void needsHelm() {
    Programs.require("helm");
  }

  @Test
  void thePlainManifestsAreInStepWithTheChart() {
    assertThat(Release.file("deploy/kubernetes/loadctl.yaml"))
        .hasContent(Release.run(folder, Release.file("deploy/kubernetes/render")));
  }

  @Test
  void theChartLintsAndRendersWithEveryOptionAndTheDocumentedValues() throws IOException {
    String page = Files.readString(Release.file("docs/kubernetes.md"));
    Files.writeString(folder.resolve("nightly.yaml"), page.split("```yaml\n")[1].split("```")[0]);
    Release.run(
        folder, "helm", "lint", "--strict", CHART, "--set", EVERYTHING, "-f", "nightly.yaml");
    assertThat(
            Release.run(
                folder, "helm", "template", CHART, "--set", EVERYTHING, "-f", "nightly.yaml"))
        .contains(
            "--allow-target=a$$(B)",
            "--tls-client-ca",
            "kind: ServiceMonitor",
            "schedule add 'nightly'",
            "path: /dev/log",
            "--allow-target=/var/log/load",
            "--listen=otlp+http://0.0.0.0:4318",
            "{name: otlp-http, port: 4318}")
        .doesNotContain("--peers", "PodDisruptionBudget", "volumeClaimTemplates");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tls.mutual=false", "tls.mutual=true", "tls.existingSecret=own"})
  void onlyTheCoordinatorsGetTheirKey(String tls) {
    String values =
        "agent.allowTargets={a},sink.replicas=1,coordinator.env[0].name=LOADCTL_WEBHOOK," + tls;
    for (String part : List.of("agent", "sink", "schedules", "coordinator")) {
      String pod =
          Release.run(
              folder,
              "helm",
              "template",
              CHART,
              "--set",
              values,
              "--show-only",
              "templates/" + part + ".yaml");

      assertThat(pod).contains("LOADCTL_COORDINATOR_CA").doesNotContain("INSECURE", "--insecure");
      assertThat(pod.contains("tls.key")).isEqualTo(part.equals("coordinator"));
      assertThat(pod.contains("LOADCTL_WEBHOOK")).isEqualTo(part.equals("coordinator"));
    }
  }

  @Test
  void theCanarysPodIsReplacedWhenItsScenarioChangesAndItsRulesAreItsOwn() throws IOException {
    String canary = canary("canary.scenario.rate=100");

    assertThat(canary).contains("--duration=forever, --replace", "\\\"overdue\\\":\\\"15s\\\"");
    assertThat(canary("canary.scenario.rate=100")).isEqualTo(canary);
    assertThat(canary("canary.scenario.overdue=1m"))
        .contains("\\\"overdue\\\":\\\"1m\\\"")
        .doesNotContain(
            canary
                .lines()
                .filter(line -> line.contains("checksum/scenario"))
                .findFirst()
                .orElseThrow());
    String rules = canary.substring(canary.lastIndexOf("\nspec:\n") + "\nspec:\n".length());
    assertThat(rules).contains("service=\"a-loadctl-metrics\"").doesNotContain("canary.*");
    Files.writeString(folder.resolve("rules.yaml"), rules);
    assertThat(Release.run(folder, Programs.require("promtool"), "check", "rules", "rules.yaml"))
        .contains("8 rules found");
  }

  private String canary(String value) {
    return Release.run(
        folder,
        "helm",
        "template",
        "a",
        CHART,
        "--set",
        EVERYTHING + "," + value,
        "--show-only",
        "templates/canary.yaml");
  }

  @Test
  void theClusterMayAssignTheUserIds() {
    String unset =
        "agent.allowTargets={a},podSecurityContext.runAsUser=null,podSecurityContext.runAsGroup=null,podSecurityContext.fsGroup=null";

    assertThat(Release.run(folder, "helm", "template", CHART, "--set", unset))
        .contains("runAsNonRoot: true")
        .doesNotContain("runAsUser", "runAsGroup", "fsGroup:");
  }

  @Test
  void theChartRefusesToGuessTheTargetsOrToIgnoreATypo() {
    assertThat(Child.run(Release.command(folder, "helm", "template", CHART)).err())
        .contains("agent.allowTargets is required");
    assertThat(
            Child.run(
                    Release.command(
                        folder, "helm", "template", CHART, "--set", "agent.alowTargets={a}"))
                .err())
        .contains("alowTargets");
  }
}
