package io.loadctl.cli.imitate;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.client.ClientOptions;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that we add to a tool's own, so that the same command drives a fleet. */
final class FleetOptions {
  @Option(
      names = "--target",
      paramLabel = "URL",
      description = "Send here instead: any target of start.")
  private @Nullable String target;

  @Option(
      names = "--agents",
      paramLabel = "N|all",
      description =
          "Share the rate among this many agents. A fleet requires it. Default without a fleet: 1.")
  private @Nullable String agents;

  @Option(names = "--select", paramLabel = "K=V", description = "Use only agents with this label.")
  private List<String> labels = new ArrayList<>();

  @Option(
      names = "--per-agent",
      description = "Let each agent send the whole rate, like one copy of the tool on each host.")
  private boolean perAgent;

  @Mixin private ClientOptions client = new ClientOptions();

  ClientOptions client() {
    return client;
  }

  @Nullable String target() {
    return target;
  }

  boolean isPerAgent() {
    return perAgent;
  }

  boolean namesAgents() {
    return agents != null || perAgent || !labels.isEmpty();
  }

  /** Begins a run that goes to the tool's own target, unless {@code --target} names another. */
  TranslatedSettings translate(String ownTarget) {
    TranslatedSettings run =
        new TranslatedSettings()
            .set("target", target == null ? ownTarget : target)
            .set("agents", agents);
    labels.forEach(label -> run.set("select", label));
    return perAgent ? run.on("per-agent") : run;
  }

  /** Where results go: standard output, unless the messages do. */
  PrintStream results() {
    if (client.isFleet()
        || target == null
        || !target.toLowerCase(Locale.ROOT).startsWith("stdout:")) {
      return System.out;
    }
    require(!client.json(), "--json", "the target stdout: writes there too; keep one");
    return System.err;
  }
}
