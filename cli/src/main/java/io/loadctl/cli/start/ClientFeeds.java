package io.loadctl.cli.start;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.cli.exit.Failure;
import io.loadctl.observer.series.FeedLink;
import io.loadctl.observer.series.Feeder;
import io.loadctl.observer.series.RunFeed;
import io.loadctl.observer.watch.WatchFeeder;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.input.Durations;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What an attached command adds to its run: the samples of --watch, and the commands of --at. */
final class ClientFeeds implements AutoCloseable {
  private final CommandFeeder commands;
  private final boolean needed;
  private @Nullable FeedLink link;

  ClientFeeds(RunSpec spec, List<TimedCommand> commands, BooleanSupplier interrupted) {
    this.commands = new CommandFeeder(commands, interrupted);
    this.needed = spec.getWatchCount() > 0 || !commands.isEmpty();
  }

  /** Call it just before the run is started. */
  void join(Dialer coordinator, String runId) {
    if (!needed) {
      return;
    }
    try {
      link = FeedLink.client(coordinator, runId, this::open);
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() == Status.Code.UNIMPLEMENTED) {
        throw new Failure("the coordinator is too old for --at and --watch; upgrade it");
      }
      throw e;
    }
  }

  private Feeder open(RunFeed feed) {
    List<Feeder> both = List.of(WatchFeeder.inClient(feed), commands.open(feed));
    return () -> both.forEach(Feeder::close);
  }

  /** A command that was not run may be the one that starts a stopped server again. */
  @Override
  public void close() {
    if (link != null) {
      link.close();
      for (TimedCommand command : commands.notRun()) {
        System.err.println(
            "warning: not run: " + Durations.format(command.at()) + ": " + command.program());
      }
    }
  }
}
