package io.loadctl.cli.serve;

import io.loadctl.agent.Agent;
import io.loadctl.agent.metrics.AgentMetrics;
import io.loadctl.cli.client.DialOptions;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.observe.HttpOption;
import io.loadctl.cli.policy.Policy;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.profile.Rate;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code loadctl agent}. */
@Command(
    name = "agent",
    description = "Join a fleet and send its share of the load, until stopped.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  loadctl agent --coordinator ctl-1:7070,ctl-2:7070 --label zone=eu",
      "  loadctl agent --coordinator ctl:7070 --allow-target 10.0.0.0/8:514 \\",
      "      --allow-target /dev/log --max-rate 50k"
    })
public final class AgentCommand implements Callable<Integer> {
  @Mixin private DialOptions dial = new DialOptions();

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "Join the fleet under this name. Default: the host's name.")
  private @Nullable String name;

  @Option(
      names = "--label",
      paramLabel = "K=V",
      description = "Give the agent a label that --select can match. Repeatable.")
  private List<String> labels = new ArrayList<>();

  @Option(
      names = "--weight",
      paramLabel = "W",
      description = "Send a share of each run in proportion to this weight. Default: 1.")
  private double weight = 1;

  @Option(
      names = "--max-rate",
      paramLabel = "R",
      description = "Send at most this many messages a second, for all runs together.")
  private @Nullable String maxRate;

  @Option(
      names = "--allow-target",
      paramLabel = "RULE",
      description =
          "Send only to this CIDR_OR_HOST[:PORT], absolute path (a socket, file or folder) or stdout:;"
              + " repeatable. Default: any network address, and nothing local.")
  private List<String> allowTargets = new ArrayList<>();

  @Mixin private HttpOption http = new HttpOption();

  @Option(
      names = "--cache-dir",
      paramLabel = "DIR",
      description = "Keep the files of runs under this folder. Default: the temporary one.")
  private Path cacheDirectory = Path.of(System.getProperty("java.io.tmpdir"));

  @Option(
      names = "--cache-size",
      paramLabel = "BYTES",
      description = "Let the files of runs take at most this much space. Default: 4GiB.")
  private @Nullable String cacheSize;

  // The resources are only there to be closed.
  @SuppressWarnings("try")
  @Override
  public Integer call() throws IOException, InterruptedException {
    Agent.Settings settings = settings();
    http.check();
    if (settings.allowed().allowsAnyAddress()) {
      LoggerFactory.getLogger(AgentCommand.class)
          .warn("this agent may send to any network address; limit that with --allow-target");
    }
    try (Agent agent = Agent.start(settings);
        Signals.Registration signals = Signals.onStop(agent::leave);
        MetricsServer server =
            http.serve(
                new AgentMetrics(agent::totals, agent::runs, agent::isConnected),
                agent::isConnected)) {
      Agent.preload();
      agent.ended().get();
      return ExitCode.PASSED;
    } catch (ExecutionException e) {
      throw new Failure(String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    }
  }

  private Agent.Settings settings() {
    if (!(weight > 0 && Double.isFinite(weight))) {
      throw new BadInputException("--weight", "must be a number above 0, such as 2 or 0.5");
    }
    if (name != null && name.isBlank()) {
      throw new BadInputException("--name", "is empty; leave it out to use the host's name");
    }
    String size = cacheSize;
    Policy policy = Policy.read();
    double limit = Math.min(maxRate(), policy.maxRate());
    return new Agent.Settings(
        dial.agentDialer(),
        name == null ? Origin.localHostName() : name,
        labels(),
        weight,
        Double.isInfinite(limit) ? 0 : limit,
        policy.narrow(AllowList.parse(allowTargets)),
        null,
        cacheDirectory,
        size == null
            ? Agent.Settings.DEFAULT_CACHE_BYTES
            : BadInputException.at("--cache-size", () -> Amounts.bytes(size)),
        policy.maxRate() < maxRate() ? policy.maxRateSource() : "");
  }

  private Map<String, String> labels() {
    Map<String, String> parsed = new LinkedHashMap<>();
    for (String label : labels) {
      int equals = label.indexOf('=');
      if (equals < 1) {
        throw new BadInputException("--label", "\"" + label + "\" is not like zone=eu");
      }
      parsed.put(label.substring(0, equals), label.substring(equals + 1));
    }
    return parsed;
  }

  private double maxRate() {
    String text = maxRate;
    if (text == null) {
      return Double.POSITIVE_INFINITY;
    }
    Rate rate = BadInputException.at("--max-rate", () -> Rate.parse(text));
    if (rate.inBytes() || rate.perSecond() <= 0) {
      throw new BadInputException("--max-rate", "give messages a second above 0, such as 50k");
    }
    return rate.isMax() ? Double.POSITIVE_INFINITY : rate.perSecond();
  }
}
