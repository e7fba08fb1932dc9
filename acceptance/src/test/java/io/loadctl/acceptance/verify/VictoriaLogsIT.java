package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.VictoriaLogs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs and probes that are read back from a real VictoriaLogs. */
@SuppressWarnings("try")
@Slow
class VictoriaLogsIT {
  @Test
  void oldMessagesAreDroppedInSilenceAndTheGoodOnesSurvive(@TempDir Path home) {
    try (VictoriaLogs logs = VictoriaLogs.start(home)) {
      String start =
          "start --json --seed 1 --count 2000 --rate 4000 --burst 1m --drain 4s --malformed old(30d)=5%% --malformed future(1d)=5%% --target otlp+%1$s/insert/opentelemetry/v1/logs --verify victorialogs+%1$s";
      Result run = new Loadctl(home).line(start.formatted(logs.url()));
      JsonNode delivery = json(run).get("delivery");

      assertThat(run.exit()).as(run.out() + run.err()).isZero();
      long stored = logs.count("lcd*");
      long good = logs.count("lcd* _time:1h");
      assertThat(List.of(2000 - stored, stored - good)).allMatch(count -> count > 50);
      assertFigures(delivery, "lost=0 duplicates=0 received=" + good);
      assertFigures(delivery.at("/malformed/old"), "received=0 sent=" + (2000 - stored));
      assertFigures(
          delivery.at("/malformed/future"), "sent=%1$d received=%1$d".formatted(stored - good));
    }
  }

  @Test
  void entriesThatItAcknowledgesAndDropsForTheirAgeAreLost(@TempDir Path home) {
    String rules =
        """
        module(load="omelasticsearch")
        set $.time = exec_template("now");
        if re_match($msg, "n=1..;.* lcd") then set $.time = "2001-01-01T00:00:00Z";
        template(name="entry" type="list" option.jsonf="on") {
          property(outname="_time" name="$.time" format="jsonf")
          property(outname="_msg" name="msg" format="jsonf")
        }
        action(type="omelasticsearch" server="http://127.0.0.1:%d/insert/elasticsearch"
               searchType="" template="entry" bulkmode="on")
        """;
    String now =
        "template(name=\"now\" type=\"string\" string=\"%timegenerated:::date-rfc3339%\")\n";
    int input = Ports.free();
    try (VictoriaLogs logs = VictoriaLogs.start(home);
        Rsyslog rsyslog =
            Rsyslog.in(home)
                .tcp(input)
                .withoutRecords()
                .config(now + rules.formatted(logs.port()))
                .start()) {
      String start =
          "start --json --count 1000 --rate 2000 --drain 4s --format rfc5424 --pattern %s"
              + " --target tcp://127.0.0.1:%d --verify victorialogs+%s";
      Result run = new Loadctl(home).line(start.formatted(Relay.PATTERN, input, logs.url()));
      JsonNode delivery = json(run).get("delivery");

      assertThat(delivery).as(run.err()).isNotNull();
      assertFigures(delivery, "received=900 lost=100 duplicates=0");
      assertFigures(delivery.at("/missing/0"), "first_sequence=100 count=100");
      assertThat(logs.count("lcd*")).isEqualTo(900);

      Result later = new Loadctl(home).line("verify latest --json victorialogs+" + logs.url());
      assertFigures(
          json(later).get("delivery"), "received=900 lost=100 duplicates=0 latency_ms=absent");
      assertThat(run.exit()).isEqualTo(3);
    }
  }

  @Test
  void aRunWithNoEndHasLiveFigures(@TempDir Path home) throws IOException {
    try (VictoriaLogs logs = VictoriaLogs.start(home)) {
      LiveStoreCheck.assertCounted(
          home,
          "victorialogs+" + logs.url(),
          line -> logs.insert(line.replace("\"@timestamp\"", "\"_time\"")));
    }
  }

  @Test
  void aProbeSendsInANewProtocolAndFindsItsMessageOnlyInTheSelectedStream(@TempDir Path home) {
    try (VictoriaLogs logs = VictoriaLogs.start(home)) {
      String probe =
          "probe --json --target loki+%1$s/insert/loki/api/v1/push --resource job=probe"
              + " --verify victorialogs+%1$s --search-query {job=\"%2$s\"} --timeout %3$s";
      Loadctl loadctl = new Loadctl(home);

      assertFigures(json(loadctl.line(probe.formatted(logs.url(), "probe", "1m"))), "result=found");
      assertFigures(
          json(loadctl.line(probe.formatted(logs.url(), "other", "2s"))), "result=missing");
      assertThat(logs.awaitEntries("lcm*", 2)).hasSize(2);
    }
  }

  @Test
  void aRunAndAProbeInOtlpAreFoundByQuery(@TempDir Path home) {
    try (VictoriaLogs logs = VictoriaLogs.start(home)) {
      String places =
          " --json --target otlp+%1$s/insert/opentelemetry/v1/logs --verify victorialogs+%1$s"
              .formatted(logs.url());
      Result run = new Loadctl(home).line("start --count 1000 --rate 2000" + places);

      assertThat(run.exit()).as(run.out() + run.err()).isZero();
      assertFigures(json(run).get("delivery"), "received=1000 lost=0 duplicates=0");
      assertThat(logs.count("lcd*")).isEqualTo(1000);
      assertFigures(json(new Loadctl(home).line("probe" + places)), "result=found");
    }
  }
}
