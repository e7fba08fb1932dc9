package io.loadctl.cli.client;

import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.folders.DataDirectory;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The mixin for every command that talks to a coordinator. */
public final class ClientOptions {
  @Mixin private DialOptions dial = new DialOptions();

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description =
          "Without a fleet, keep the history in this folder. Default: LOADCTL_DATA_DIR, or loadctl in the XDG state directory.")
  private @Nullable Path dataDir;

  @Option(names = "--json", description = "Print only JSON on standard output.")
  private boolean json;

  public boolean json() {
    return json;
  }

  /** Whether a coordinator is named; otherwise the embedded cluster is used. */
  public boolean isFleet() {
    return dial.isSet();
  }

  /** Refuses what makes sense only where a coordinator outlives the command. */
  public void requireFleet(String what, String instead) {
    if (!isFleet()) {
      throw new BadInputException(
          what
              + " needs --coordinator, because the embedded cluster ends with the command that started it"
              + instead);
    }
  }

  public CoordinatorClient open() {
    // The servers' log lines would only repeat what progress and the report say.
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.loadctl", "warn");
    if (isFleet()) {
      return new CoordinatorClient(dial.dialer(), null);
    }
    try {
      EmbeddedCluster cluster = new EmbeddedCluster(DataDirectory.or(dataDir));
      return new CoordinatorClient(cluster.dialer(), cluster);
    } catch (IOException e) {
      throw new Failure("cannot start the embedded cluster: " + e.getMessage(), e);
    }
  }
}
