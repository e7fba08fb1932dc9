package io.loadctl.cli.client;

import static java.util.stream.Collectors.joining;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.proto.RunState;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.ControlGrpc.ControlBlockingStub;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.VersionCheck;
import io.loadctl.proto.v1.WatchRequest;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.FailoverChannel;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.runtime.wire.Wire;
import io.loadctl.traffic.input.FileSource;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One command's line to a coordinator. Thread-safe. */
public final class CoordinatorClient implements AutoCloseable {
  private static final Duration CALL_LIMIT = Duration.ofMinutes(1);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(250);

  /** Longer than a takeover among coordinators, or a lone one's restart. */
  private static final Duration OUTAGE_LIMIT = Duration.ofSeconds(45);

  private final Dialer dialer;
  private final FailoverChannel channel;
  private final @Nullable EmbeddedCluster embedded;

  CoordinatorClient(Dialer dialer, @Nullable EmbeddedCluster embedded) {
    this.dialer = dialer;
    this.channel = dialer.open();
    this.embedded = embedded;
  }

  public Dialer dialer() {
    return dialer;
  }

  public Optional<EmbeddedCluster> embedded() {
    return Optional.ofNullable(embedded);
  }

  /** Makes a call that is safe to repeat, at the first coordinator that answers. */
  public <T> T call(Function<Channel, T> call) {
    return channel.call(
        line -> {
          if (embedded == null) {
            checkVersion(line);
          }
          return call.apply(line);
        });
  }

  /** Before every call, since the next coordinator may be of another release. */
  private static void checkVersion(Channel line) {
    try {
      ControlGrpc.newBlockingStub(line)
          .withDeadlineAfter(CALL_LIMIT.toSeconds(), TimeUnit.SECONDS)
          .checkVersion(VersionCheck.getDefaultInstance());
    } catch (StatusRuntimeException e) {
      throw e.getStatus().getCode() == Status.Code.UNIMPLEMENTED
          ? Wire.otherVersion(Integer.toString(Versions.VERSION), 1).asRuntimeException()
          : e;
    }
  }

  public <T> T control(Function<ControlBlockingStub, T> call) {
    return call(
        line ->
            call.apply(
                ControlGrpc.newBlockingStub(line)
                    .withDeadlineAfter(CALL_LIMIT.toSeconds(), TimeUnit.SECONDS)));
  }

  /** The report of a run, given by its id, its name or as {@code latest}. */
  public RunReport report(String run) {
    return withCoordinator(
        control(stub -> stub.getReport(RunRef.newBuilder().setRun(run).build())));
  }

  private RunReport withCoordinator(RunReport report) {
    String addresses = dialer.addresses().stream().map(HostPort::toString).collect(joining(","));
    return embedded != null ? report : report.toBuilder().setCoordinator(addresses).build();
  }

  public void upload(Collection<FileRef> refs, FileSource files) {
    refs.forEach(ref -> call(line -> FileUploader.send(line, ref, files)));
  }

  /** Fails at once unless a coordinator of this release answers. It need not have a leader. */
  public void requireAnswer() {
    call(line -> line);
  }

  /** Passes on a run's snapshots until its report is final, through changes of coordinator. */
  public RunReport follow(String run, boolean attached, Consumer<RunReport> listener) {
    WatchRequest.Builder request = WatchRequest.newBuilder().setRun(run).setAttached(attached);
    long lastContactNanos = System.nanoTime();
    while (true) {
      try {
        Iterator<RunReport> snapshots = ControlGrpc.newBlockingStub(channel).watch(request.build());
        while (snapshots.hasNext()) {
          RunReport snapshot = snapshots.next();
          lastContactNanos = System.nanoTime();
          // By id from now on, so that a newer run of the same name cannot take its place.
          request.setRun(snapshot.getId());
          if (embedded != null) {
            embedded.keep(snapshot);
          }
          listener.accept(snapshot);
          if (RunState.of(snapshot).isOver()) {
            return withCoordinator(snapshot);
          }
        }
      } catch (StatusRuntimeException e) {
        if (!FailoverChannel.anotherMayAnswer(e.getStatus())) {
          throw e;
        }
        if (System.nanoTime() - lastContactNanos > OUTAGE_LIMIT.toNanos()) {
          throw Status.UNAVAILABLE
              .withDescription(
                  "lost the coordinators (%s); the agents stop when their leases end, and \"loadctl report %s\" shows the run once a coordinator is back"
                      .formatted(Dialer.reason(e), request.getRun()))
              .asRuntimeException();
        }
      }
      LockSupport.parkNanos(RETRY_PAUSE.toNanos());
    }
  }

  /** Who is at the keyboard, for the run's record. */
  public static String user() {
    // Java has "?" for a user id with no entry in /etc/passwd, as in a container.
    String name = System.getProperty("user.name");
    return name.equals("?") ? System.getenv().getOrDefault("USER", "unknown") : name;
  }

  @Override
  public void close() {
    channel.close();
    if (embedded != null) {
      embedded.close();
    }
  }
}
