package io.loadctl.cli.start;

import io.grpc.StatusRuntimeException;
import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.observe.ClientObservers;
import io.loadctl.cli.terminal.Plans;
import io.loadctl.cli.terminal.Progress;
import io.loadctl.observer.watch.WatchFeeder;
import io.loadctl.proto.v1.ListAgentsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.watch.WatchTarget;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Starts runs and follows each to its report. Ctrl-C stops the one in hand, on the whole fleet. */
public final class Runner implements AutoCloseable {
  private final ClientOptions client;
  private final CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
  private final Signals.Registration signals = Signals.onStop(() -> interrupted.complete(true));
  private @Nullable CoordinatorClient coordinator;
  private Consumer<RunReport> listener = snapshot -> {};
  private List<TimedCommand> commands = List.of();
  private boolean quiet;
  private boolean replace;
  private Optional<String> changeExample = Optional.empty();

  public Runner(ClientOptions client) {
    this.client = client;
  }

  /** Shows no progress. */
  public Runner quiet(boolean quiet) {
    this.quiet = quiet;
    return this;
  }

  /** Commands to start during each run. */
  Runner at(List<TimedCommand> commands) {
    this.commands = List.copyOf(commands);
    return this;
  }

  /** Has each run stop those of the same name. */
  Runner replace(boolean replace) {
    this.replace = replace;
    return this;
  }

  /** Adds a listener for every snapshot, and the final report. */
  public Runner listen(Consumer<RunReport> another) {
    listener = listener.andThen(another);
    return this;
  }

  /** Opened on first use, so that bad input is refused before anything is started or dialed. */
  public CoordinatorClient coordinator() {
    if (coordinator == null) {
      coordinator = client.open();
    }
    return coordinator;
  }

  public boolean isInterrupted() {
    return interrupted.isDone();
  }

  /** Returns after Ctrl-C. */
  public void awaitInterrupt() {
    interrupted.join();
  }

  /** Returns when the work is done, or after Ctrl-C. */
  public void awaitUnlessInterrupted(CompletableFuture<?> work) {
    CompletableFuture.anyOf(work, interrupted).join();
  }

  /** Runs it to its end, with the observers that it wants inside this process. */
  public Outcome run(UnresolvedRun unresolved) {
    String id = newId();
    try (CommandFeeder timed = new CommandFeeder(commands, this::isInterrupted);
        ClientObservers observers =
            ClientObservers.open(withAgents(unresolved).spec(), id, unresolved.files());
        Progress progress = Progress.onStandardError()) {
      RunSpec spec = RunChecks.resolve(withAgents(unresolved).with(observers.spec()));
      observers.warmUp(spec, unresolved.files());
      prepare(spec, unresolved);
      if (spec.getWatchCount() == 0 && commands.isEmpty()) {
        observers.join(coordinator().dialer(), List.of());
      } else {
        // A stream only keeps trying. A call says at once why no coordinator can be used.
        coordinator().control(stub -> stub.listAgents(ListAgentsRequest.getDefaultInstance()));
        observers.join(coordinator().dialer(), List.of(WatchFeeder::inClient, timed));
      }
      Outcome outcome = follow(spec, id, quiet ? listener : listener.andThen(progress));
      changeExample =
          outcome.report().getDelivery().getCorrupt() > 0
              ? observers.changeExample(spec, unresolved.files())
              : Optional.empty();
      return outcome;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** How one message of the last run changed on its way, if this process saw that. */
  Optional<String> changeExample() {
    return changeExample;
  }

  private Outcome follow(RunSpec spec, String id, Consumer<RunReport> snapshots) {
    StartResponse started = start(request(spec, id).setAttached(true));
    if (!quiet) {
      System.err.println("run " + id + ": " + Plans.describe(spec, started.getAgentsCount()));
    }
    CompletableFuture<Void> stopping = interrupted.thenRun(() -> stop(id));
    RunReport report = coordinator().follow(id, true, snapshots);
    stopping.cancel(false);
    return new Outcome(report, isInterrupted());
  }

  /** Starts a run that outlives this command, and answers with its id. */
  String detach(UnresolvedRun unresolved) {
    Place.refuseClientOnly(unresolved.spec().getVerifyList());
    WatchTarget.refuseLocal(unresolved.spec().getWatchList());
    RunSpec spec = RunChecks.resolve(withAgents(unresolved));
    prepare(spec, unresolved);
    return start(request(spec, newId())).getRunId();
  }

  /** What a run would do. It listens nowhere and sends nothing. */
  DryRun plan(UnresolvedRun unresolved) {
    if (!client.isFleet()) {
      return DryRun.embedded(withAgents(unresolved));
    }
    RunSpec spec = RunChecks.resolve(withAgents(unresolved));
    StartRequest.Builder request = request(RunChecks.withoutFiles(spec), newId()).setDryRun(true);
    StartResponse chosen = start(request);
    chosen.getWarningsList().forEach(warning -> System.err.println("warning: " + warning));
    return new DryRun(spec, chosen.getAgentsList(), unresolved.files());
  }

  private UnresolvedRun withAgents(UnresolvedRun unresolved) {
    RunSpec spec = unresolved.spec();
    if (client.isFleet()) {
      // A missing target must not become a sink on this machine's loopback.
      unresolved.resolve();
      if (!spec.hasAgents() && !spec.getAllAgents()) {
        throw new BadInputException("--agents", "a run on a fleet needs it; give a number, or all");
      }
      return unresolved;
    }
    if (spec.getSelectCount() > 0) {
      throw new BadInputException(
          "--select", "embedded agents have no labels; name a fleet with --coordinator");
    }
    return spec.hasAgents()
        ? unresolved
        : unresolved.with(spec.toBuilder().setAllAgents(false).setAgents(1).build());
  }

  private void prepare(RunSpec spec, UnresolvedRun unresolved) {
    coordinator().embedded().ifPresent(cluster -> cluster.provide(spec, unresolved.files()));
    coordinator().upload(unresolved.files().all(), unresolved.files());
  }

  /** Chosen here, so that a request which is repeated at another coordinator starts one run. */
  private static String newId() {
    long eightDigits = 36L * 36 * 36 * 36 * 36 * 36 * 36;
    return Long.toString(
        ThreadLocalRandom.current().nextLong(10 * eightDigits, 36 * eightDigits), 36);
  }

  private StartRequest.Builder request(RunSpec spec, String id) {
    return StartRequest.newBuilder()
        .setSpec(spec)
        .setRunId(id)
        .setReplace(replace)
        .setStartedBy(CoordinatorClient.user());
  }

  private StartResponse start(StartRequest.Builder request) {
    return coordinator().control(stub -> stub.start(request.build()));
  }

  private void stop(String id) {
    StopRequest request =
        StopRequest.newBuilder().setRun(id).setStoppedBy(CoordinatorClient.user()).build();
    try {
      coordinator().control(stub -> stub.stop(request));
    } catch (StatusRuntimeException e) {
      System.err.println("warning: cannot stop run " + id + ": " + e.getStatus().getDescription());
    }
  }

  @Override
  public void close() {
    if (coordinator != null) {
      coordinator.close();
    }
    signals.close();
  }
}
