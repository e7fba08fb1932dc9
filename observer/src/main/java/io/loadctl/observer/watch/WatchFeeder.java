package io.loadctl.observer.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.loadctl.observer.series.Feeder;
import io.loadctl.observer.series.RunFeed;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.series.SeriesKeys;
import io.loadctl.traffic.targets.UrlSecrets;
import io.loadctl.traffic.watch.WatchTarget;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/** Samples one run's entries of {@code --watch}, from its start to the end of its drain. */
public final class WatchFeeder implements Feeder {
  private static final Path PROC = Path.of("/proc");
  private static final Path CGROUPS = Path.of("/sys/fs/cgroup");

  private final RunFeed feed;
  private final List<Sampler> samplers = new ArrayList<>();

  /** It has a thread for each entry, so that a slow address delays no other. */
  private final ScheduledThreadPoolExecutor threads;

  /** For the command that starts a run, which watches all of it. */
  public static Feeder inClient(RunFeed feed) {
    return new WatchFeeder(feed, AllowList.EVERYTHING, target -> true);
  }

  /** For a joined sink, which reads only the Prometheus addresses that its owner has listed. */
  public static Feeder inSink(RunFeed feed, AllowList allowed) {
    return new WatchFeeder(
        feed,
        allowed,
        target -> target instanceof WatchTarget.Prometheus url && lists(allowed, url));
  }

  private static boolean lists(AllowList allowed, WatchTarget.Prometheus url) {
    try {
      allowed.checkEveryAddress(url.address().host(), url.address().port());
      return !allowed.allowsAnyAddress();
    } catch (IOException e) {
      return false;
    }
  }

  private WatchFeeder(RunFeed feed, AllowList allowed, Predicate<WatchTarget> isOurs) {
    this.feed = feed;
    for (String entry : feed.watch()) {
      WatchTarget target = WatchTarget.parse(entry);
      try {
        if (isOurs.test(target)) {
          samplers.add(open(entry, target, allowed));
          feed.claim(entry);
        }
      } catch (IOException e) {
        feed.fail("cannot watch " + UrlSecrets.hide(entry) + ": " + e.getMessage());
      }
    }
    threads =
        new ScheduledThreadPoolExecutor(
            samplers.size(),
            DaemonThreads.factory("watch"),
            new ThreadPoolExecutor.DiscardPolicy());
    feed.started().thenAccept(start -> samplers.forEach(sampler -> schedule(sampler, start)));
  }

  private Sampler open(String entry, WatchTarget target, AllowList allowed) throws IOException {
    if (target instanceof WatchTarget.Prometheus url) {
      long local = feed.watch().stream().filter(e -> WatchTarget.parse(e).isLocal()).count();
      long urls = feed.watch().size() - local;
      int room = (int) ((SeriesKeys.MOST - 2 * local) / urls);
      PrometheusSampler sampler = new PrometheusSampler(url, allowed, urls > 1, room, feed::note);
      sampler.check();
      return sampler;
    }
    if (target instanceof WatchTarget.Disk disk) {
      Path folder = Path.of(disk.path());
      return new DiskSampler(
          entry, () -> FolderSize.bytes(folder), feed::putFolder, System::nanoTime);
    }
    UsageSource source;
    String missing = "there is no such process on this host; ps -e lists their ids and names";
    if (target instanceof WatchTarget.Pid pid) {
      source = ProcessTree.ofPid(PROC, pid.pid());
    } else if (target instanceof WatchTarget.ProcessName process) {
      source = ProcessTree.named(PROC, process.name());
    } else {
      source = new ControlGroup(CGROUPS, ((WatchTarget.Cgroup) target).path());
      missing = CGROUPS + " has no such cgroup with CPU and memory accounting";
    }
    if (source.read().isEmpty()) {
      throw new IOException(missing);
    }
    return new UsageSampler(entry, source);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task is guarded.
  private void schedule(Sampler sampler, long startNanos) {
    threads.scheduleAtFixedRate(
        () -> call(sampler, elapsed -> sampler.sample(elapsed, feed::sample)),
        Math.max(0, startNanos - System.nanoTime()),
        MILLISECONDS.toNanos(sampler.periodMillis()),
        NANOSECONDS);
  }

  private void call(Sampler sampler, LongConsumer work) {
    DaemonThreads.guarded(
            () -> {
              synchronized (sampler) {
                feed.elapsedNanos().ifPresent(elapsed -> work.accept(Math.max(0, elapsed)));
              }
            },
            thrown -> feed.fail("cannot go on watching: " + thrown))
        .run();
  }

  @Override
  public void close() {
    threads.shutdown();
    for (Sampler sampler : samplers) {
      call(sampler, elapsed -> sampler.finish(elapsed, feed::sample));
    }
  }
}
