package io.loadctl.coordinator.schedule;

import io.grpc.Status;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.file.FileRefs;
import io.loadctl.coordinator.history.History;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One coordinator's part in schedules: every member serves and stores them, and the leader fires.
 */
public final class Scheduler implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Scheduler.class);

  /** After a longer time between two steps, this member was down, frozen or not the leader. */
  private static final Duration LONGEST_BREAK = Duration.ofSeconds(3);

  private final Cluster cluster;
  private final InstantSource clock;
  private final ScheduleRecords records;
  private final ScheduleCatalog catalog;
  private final Webhooks webhooks;
  private final ScheduleDispatcher dispatcher;
  private final Thread thread = DaemonThreads.newThread("scheduler", this::stepEverySecond);
  private final CountDownLatch closed = new CountDownLatch(1);
  private Instant lastStep = Instant.MIN;
  private Instant leadingSince = Instant.MIN;

  Scheduler(
      Cluster cluster,
      Runs runs,
      History history,
      FileSource files,
      Webhooks webhooks,
      InstantSource clock)
      throws IOException {
    this.clock = clock;
    this.cluster = cluster;
    this.records = new ScheduleRecords(cluster, history);
    this.catalog =
        new ScheduleCatalog(
            records, new ScheduleValidator(files, history, webhooks), runs, this::now);
    this.webhooks = webhooks;
    this.dispatcher = new ScheduleDispatcher(records, runs, webhooks);
  }

  /** Reads the stored schedules and begins to fire them. */
  public static Scheduler start(Cluster cluster, Runs runs, History history, FileSource files)
      throws IOException {
    Scheduler scheduler =
        new Scheduler(
            cluster, runs, history, files, new Webhooks(System::getenv), InstantSource.system());
    scheduler.guarded(scheduler::merge);
    scheduler.thread.start();
    return scheduler;
  }

  public ScheduleCatalog catalog() {
    return catalog;
  }

  /** The files that schedules need, of which every member should keep a copy. It does not block. */
  public List<FileRef> files() {
    return records.local().stream()
        .flatMap(record -> FileRefs.in(record).stream())
        .distinct()
        .toList();
  }

  /** From now on, a webhook's text links to the dashboard at this address. */
  public void linkWebhooksTo(String dashboardUrl) {
    webhooks.linkTo(dashboardUrl);
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      thread.join(Duration.ofSeconds(5).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void merge() {
    records.merge();
  }

  void step() {
    merge();
    if (cluster.isLeader()) {
      Instant now = now();
      if (now.isAfter(lastStep.plus(LONGEST_BREAK))) {
        leadingSince = now;
      }
      dispatcher.step(now, leadingSince);
      lastStep = now();
    }
  }

  private void stepEverySecond() {
    try {
      while (!closed.await(1000 - clock.millis() % 1000, TimeUnit.MILLISECONDS)) {
        guarded(this::step);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void guarded(Runnable work) {
    try {
      if (cluster.hasMajority()) {
        work.run();
      }
    } catch (RuntimeException e) {
      if (Status.fromThrowable(e).getCode() != Status.Code.UNAVAILABLE) {
        LOG.error("the scheduler will try again after this failure", e);
      }
    }
  }

  /** Cron means the wall clock. The fleet's is monotonic, and would miss a correction of it. */
  private Instant now() {
    return Instant.ofEpochSecond(clock.instant().getEpochSecond());
  }
}
