package io.loadctl.acceptance.imitate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.OpenSearch;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.PrivateHost;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.StatsdServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The two examples that lumbersexual publishes, with rsyslog behind a private /dev/log. */
@Slow
class LumbersexualIT {
  private static final Pattern COUNTER =
      Pattern.compile("lumbersexual\\.thread\\.[-0-9a-f]{36}\\.(\\d)\\.(\\d+)\\.messages_sent");

  @TempDir Path directory;
  private final int statsdPort = Ports.free();
  private StatsdServer statsd;

  @BeforeEach
  void startStatsd() {
    statsd = StatsdServer.start(directory, statsdPort);
  }

  @AfterEach
  void stopStatsd() {
    if (statsd != null) {
      statsd.close();
    }
  }

  @Test
  void theCountersAddUpToWhatRsyslogReceived() {
    try (Rsyslog rsyslog = rsyslog("");
        Child tool = start("--maxwords 50 --minwords 4 --rate 100")) {
      rsyslog.awaitRecords(500);
      tool.signal("TERM");
      Child.Result result = tool.finish();

      assertThat(result.exit()).as("%s", result).isZero();
      int sent = Integer.parseInt(field(result, "Sent:"));
      List<JsonNode> records = rsyslog.awaitRecords(sent);
      assertThat(records).hasSize(sent);
      Map<Integer, Long> received = new TreeMap<>();
      for (JsonNode record : records) {
        assertThat(record.path("tag").asText()).matches("lumbersexual-.+\\[" + tool.pid() + "]:");
        assertThat(record.path("msg").asText().strip().split(" ", -1)).hasSizeBetween(4, 50);
        received.merge(record.path("pri").asInt(), 1L, Long::sum);
      }
      StatsdServer.Metrics metrics = statsd.awaitMetrics(m -> !m.timers().isEmpty());
      assertThat(byPriority(metrics)).hasSize(17 * 6).isEqualTo(received);
      double elapsed = Double.parseDouble(field(result, "Elapsed time:"));
      assertThat(metrics.timers().get("lumbersexual.run.elapsed").get(0))
          .isCloseTo(elapsed, within(1e-3));
      assertThat(metrics.gauges()).containsEntry("lumbersexual.run.messages_total", (double) sent);
      assertThat(metrics.gauges().get("lumbersexual.run.rate"))
          .isCloseTo(sent / elapsed, within(1e-3));
      assertThat(field(result, "Total rate:"))
          .isEqualTo(200 * Runtime.getRuntime().availableProcessors() + "/s");
      assertThat(result.out()).endsWith("Complete\n");
    }
  }

  @Test
  void aTimeoutEndsTheLoadOfADictionarysWords() throws IOException {
    Files.writeString(directory.resolve("words"), "\uFEFFÅngström's\r\n\r\n");
    try (Rsyslog rsyslog = rsyslog("");
        Child tool = start("-t 0.5 -T 3 -r 40 -m 2 -M 2 -D words --agents 2 --per-agent --json")) {
      Child.Result result = tool.finish();

      assertThat(result.exit()).as("%s", result).isZero();
      JsonNode totals = Loadctl.json(result).path("totals");
      assertThat(totals.path("planned").asInt()).isEqualTo(120);
      assertThat(rsyslog.awaitRecords(totals.path("sent").asInt()))
          .extracting(record -> record.path("msg").asText())
          .containsOnly(" Ångström's Ångström's");
    }
  }

  @Test
  void latencyIsMeasuredThroughRsyslogIntoOpenSearch()
      throws IOException, GeneralSecurityException {
    OpenSearch search = OpenSearch.shared();
    Certificates authority = Certificates.in(directory);
    try (Rsyslog rsyslog = rsyslog(search.rsyslogRules("logstash-1999.12.31"));
        SecuredSearch secured = new SecuredSearch(search, authority, "ops:p@ss+");
        Child tool =
            start(
                "--latency --uri https://ops:p%%40ss+@localhost:%d --search-ca %s --log"
                    .formatted(secured.port(), authority.ca()))) {
      Child.Result result = tool.finish();

      assertThat(result.exit()).as("%s", result).isZero();
      JsonNode ping = rsyslog.awaitRecords(1).get(0);
      String id = field(result, "Logged");
      assertThat(id).matches("[0-9a-f]{32}").isEqualTo(field(result, "Found"));
      assertThat(ping.path("raw").asText())
          .startsWith("<12>")
          .endsWith(" lumbersexual-ping[" + tool.pid() + "]: " + id);
      assertThat(result.err()).contains(": 0 hits", ": 1 hit").doesNotContain("ops:");
      double measured = Double.parseDouble(field(result, "Measured Latency:"));
      Map<String, Double> gauges = latencyGauges();
      assertThat(gauges).containsEntry("runs.failed", 0.0).containsEntry("runs.successful", 1.0);
      assertThat(gauges.get("rtt.measured")).isPositive().isCloseTo(measured, within(1e-5));
      assertThat(gauges.get("rtt.adjusted")).isCloseTo(Math.max(0, measured - 0.05), within(1e-5));
    }
  }

  @Test
  void anotherIndexIsSearchedOnlyWithAll() {
    OpenSearch search = OpenSearch.shared();
    try (Rsyslog rsyslog = rsyslog(search.rsyslogRules("not-logstash"));
        Child tool = start("-l -t 2 -u " + search.url())) {
      Child.Result missed = tool.finish();

      assertThat(missed.exit()).as("%s", missed).isEqualTo(1);
      String id = rsyslog.awaitRecords(1).get(0).path("msg").asText().strip();
      assertThat(missed.out()).contains("Latency: unknown, uuid " + id + " not found\n");
      assertThat(latencyGauges()).isEqualTo(Map.of("runs.failed", 1.0, "runs.successful", 0.0));
      try (Child all = start("-la -i 0.2 -u " + search.url() + "/")) {
        assertThat(all.finish().exit()).as(all.err()).isZero();
      }
    }
  }

  @Test
  void aSearchServerThatIsDownFailsAtOnceThoughThereIsNoTimeout() {
    try (Child tool = start("--latency --uri http://127.0.0.1:" + Ports.free())) {
      Child.Result result = tool.finish();

      assertThat(result.exit()).isEqualTo(1);
      assertThat(result.err()).startsWith("error: ");
      assertThat(latencyGauges()).containsEntry("runs.failed", 1.0);
    }
  }

  private Rsyslog rsyslog(String rules) {
    return Rsyslog.in(directory).unixgram(directory.resolve("log")).config(rules).start();
  }

  private Child start(String flags) {
    String line = "lumbersexual " + flags + " --statsdhost localhost:" + statsdPort;
    List<String> command = new Loadctl(directory).command(line.split(" ", -1)).command();
    PrivateHost host = new PrivateHost(directory, directory.resolve("log"));
    return Child.start(host.shell("exec \"$@\"", command));
  }

  private Map<String, Double> latencyGauges() {
    String prefix = "lumbersexual.latency.";
    Map<String, Double> gauges =
        statsd.awaitMetrics(m -> m.gauges().containsKey(prefix + "runs.failed")).gauges();
    Map<String, Double> own = new TreeMap<>();
    gauges.keySet().stream()
        .filter(name -> name.startsWith(prefix))
        .forEach(name -> own.put(name.substring(prefix.length()), gauges.get(name)));
    return own;
  }

  /** The path's two numbers add up to the PRI value. */
  private static Map<Integer, Long> byPriority(StatsdServer.Metrics metrics) {
    Map<Integer, Long> counts = new TreeMap<>();
    for (Map.Entry<String, Long> counter : metrics.counters().entrySet()) {
      Matcher path = COUNTER.matcher(counter.getKey());
      if (path.matches()) {
        int pri = Integer.parseInt(path.group(1)) + Integer.parseInt(path.group(2));
        counts.merge(pri, counter.getValue(), Long::sum);
      }
    }
    return counts;
  }

  private static String field(Child.Result result, String label) {
    Matcher line = Pattern.compile("(?m)^" + label + " (\\S+)").matcher(result.out());
    assertThat(line.find()).as("%s in %s", label, result).isTrue();
    return line.group(1);
  }
}
