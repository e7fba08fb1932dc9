package io.loadctl.protocols.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Redaction;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactionTest {
  private static final String URL = "https://logs/v1?dd-api-key=0123456789&v=7&ddsource=load";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "https://h/v1?dd-api-key=abc&ddsource=load | https://h/v1?dd-api-key=***&ddsource=load",
        "http://h/_bulk?filter_path=items.*.error&pretty | http://h/_bulk?filter_path=items.*.error&pretty",
        "otlp+https://h?abc | otlp+https://h?***",
        "http://h/?key=env:LOADCTL_HTTP_KEY | http://h/?key=env:LOADCTL_HTTP_KEY",
        "https://h/inputs/0b5c8e1a-7f3d-4a52-9c1e-2d6f8a4b7c90/tag | https://h/inputs/***/tag",
        "https://h/receiver/v1/http/ZaVnC4dhaV1x9Qm2Lr7Tt0Kp3w== | https://h/receiver/v1/http/***",
        "http://h/logs-shop2-production-2026.12.31/_bulk | http://h/logs-shop2-production-2026.12.31/_bulk",
        "http://h/metrics?token=abc#queue_size | http://h/metrics?token=***#queue_size",
        "cri:/tmp/pods?pods=10 | cri:/tmp/pods?pods=10"
      })
  void aUrlShowsOnlyWhatIsKnownToBeHarmless(String url, String shown) {
    assertThat(UrlSecrets.hide(url)).isEqualTo(shown);
  }

  @Test
  void aReportHidesASecretInItsSpecAndWhereverItIsQuoted() {
    RunReport.Builder report =
        RunReport.newBuilder().setSpec(spec()).setVerdict("cannot reach " + URL);
    report.addErrorsBuilder().setText("no team honeycomb-team-key");

    RunReport shown = Redaction.of(report.build());

    assertThat(shown.toString())
        .doesNotContain("0123456789", "v=7", "honeycomb-team-key")
        .contains("ddsource=load", "X-Scope-OrgID=a", "X-Honeycomb-Team=***");
    assertThat(Redaction.of(shown)).isEqualTo(shown);
  }

  @Test
  void anEditedCopyGetsBackTheSecretsThatItLeftAlone() {
    RunSpec edited = Redaction.of(spec()).toBuilder().setName("other").build();

    assertThat(Redaction.restore(edited, spec()))
        .isEqualTo(spec().toBuilder().setName("other").build());
  }

  @Test
  void aHiddenValueIsNeverSentAsStars() {
    RunSpec.Builder copied = Redaction.of(spec()).toBuilder();
    assertThatThrownBy(() -> Specs.resolve(copied.build(), FileSource.NONE))
        .hasMessageContaining("where a report hid a value");

    copied.getStreamsBuilder(0).getWireBuilder().setTargets(0, URL);
    assertThatThrownBy(() -> Specs.resolve(copied.build(), FileSource.NONE))
        .hasMessageContaining("a report hid the value of X-Honeycomb-Team");
  }

  @Test
  void aQueryTakesOnlyTheVariablesThatAreMeantForTargets() throws IOException {
    Target target = Target.parse("http://h/in?key=env:LOADCTL_HTTP_KEY&v=1");
    assertThat(UrlSecrets.requestPath(target, name -> "a&b c")).isEqualTo("/in?key=a%26b%20c&v=1");

    assertThatThrownBy(
            () ->
                UrlSecrets.requestPath(
                    Target.parse("http://h/?key=env:LOADCTL_AGENT_TOKEN"), name -> "token"))
        .hasMessageContaining("begins with LOADCTL_HTTP_");
  }

  private static RunSpec spec() {
    return new Settings()
        .add("target", URL)
        .add("http-header", "X-Honeycomb-Team=honeycomb-team-key")
        .add("http-header", "X-Scope-OrgID=a")
        .toSpec(Settings.Files.NONE);
  }
}
