package io.loadctl.agent.delivery.kafka;

import io.loadctl.agent.delivery.ForwardingWatch;
import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.SiteContext;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.kafka.Brokers;
import io.loadctl.agent.kafka.KafkaProblems;
import io.loadctl.agent.kafka.SaslLogin;
import io.loadctl.agent.tls.ClientTls;
import io.loadctl.agent.tls.PemFile;
import io.loadctl.proto.process.DaemonThreads;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka topic that is read from its present end, on a thread of its own. It need not exist yet.
 */
public final class TopicSite implements Site {
  private static final String USER = "LOADCTL_SEARCH_USER";
  private static final String PASSWORD = "LOADCTL_SEARCH_PASSWORD";
  private static final String MECHANISM = "LOADCTL_SEARCH_MECHANISM";
  private static final long RETRY_NANOS = 200_000_000;

  private final Target address;
  private final Tallies tallies;
  private final SiteContext context;

  /** The watches that are ordered to close, and have not seen the topic's end since. */
  private final Queue<TopicWatch> closing = new ConcurrentLinkedQueue<>();

  private volatile boolean started;
  private volatile boolean opening = true;
  private volatile boolean closed;
  private volatile String failure = "";
  private volatile String problem = "";
  private final AtomicInteger gaps = new AtomicInteger();

  private TopicSite(Target address, Tallies tallies, SiteContext context) {
    this.address = address;
    this.tallies = tallies;
    this.context = context;
  }

  /** It connects when it is first watched. */
  public static Site open(Place.Topic place, Tallies tallies, SiteContext context) {
    return new TopicSite(place.address(), tallies, context);
  }

  /** A site that has failed tries again for the next watch, as a repeated probe needs. */
  @Override
  public synchronized Watch watch(Lookout lookout) {
    if (!started) {
      started = true;
      opening = true;
      failure = "";
      Runnable task =
          DaemonThreads.guarded(() -> run(lookout.getSearch()), thrown -> fail(thrown.toString()));
      DaemonThreads.newThread("kafka-observer", task).start();
    }
    return new TopicWatch(
        tallies.watch(lookout.getRunId(), SightingTotals.Builder::clearReordered));
  }

  @Override
  public void close() {
    closed = true;
  }

  private void run(SearchSpec spec) {
    try (TopicReader reader = new TopicReader(brokers(spec))) {
      try {
        reader.skipToEnd();
      } catch (KafkaException e) {
        throw new IOException(reader.describe(e), e);
      }
      opening = false;
      TopicRecords records = new TopicRecords(tallies.intake());
      while (!closed) {
        read(reader, records);
      }
    } catch (IOException | BadInputException e) {
      fail(String.valueOf(e.getMessage()));
    } catch (KafkaException e) {
      fail(KafkaProblems.of(e));
    }
  }

  /** A broker that is away for a while loses nothing: the reader goes on where it was. */
  private void read(TopicReader reader, TopicRecords records) throws IOException {
    try {
      records.accept(reader.poll());
      gaps.addAndGet(reader.takeGaps());
      problem = reader.exists() ? "" : "the topic " + address.topic() + " does not exist";
      closing.removeIf(watch -> watch.looksLast(reader));
    } catch (KafkaException e) {
      problem = cannotRead(reader.describe(e));
      for (TopicWatch watch = closing.poll(); watch != null; watch = closing.poll()) {
        watch.unfinished = problem;
        watch.lookedLast = true;
      }
      LockSupport.parkNanos(RETRY_NANOS);
    }
  }

  private synchronized void fail(String why) {
    failure = cannotRead(why);
    opening = false;
    started = false;
  }

  private String cannotRead(String why) {
    return "cannot read " + address + ": " + why;
  }

  private Brokers brokers(SearchSpec spec) throws IOException {
    ClientTls tls =
        address.scheme().usesTls()
            ? ClientTls.of(PemFile.of(spec.getCa(), context.files()), null, null, "", "").withJdk()
            : null;
    return new Brokers(address, context.allowed(), tls, login(), null);
  }

  private @Nullable SaslLogin login() throws IOException {
    Map<String, String> environment = context.environment();
    String user = environment.getOrDefault(USER, "").strip();
    if (user.isEmpty() || !context.mayShowCredentials()) {
      return null;
    }
    String password = environment.getOrDefault(PASSWORD, "").replaceFirst("[\r\n]+$", "");
    return SaslLogin.of(MECHANISM, environment.getOrDefault(MECHANISM, "").strip(), user, password);
  }

  private final class TopicWatch extends ForwardingWatch {
    private final int gapsBefore = gaps.get();
    private boolean ordered;
    private volatile boolean lookedLast;
    private volatile String unfinished = "";

    /** Where the partitions ended after the order to close. The reading thread owns it. */
    private @Nullable Map<TopicPartition, Long> ends;

    TopicWatch(Watch counted) {
      super(counted);
    }

    @Override
    public void order(Lookout lookout) {
      if (lookout.getClosing() && !ordered) {
        ordered = true;
        closing.add(this);
      }
    }

    @Override
    public boolean hasLookedLast() {
      return lookedLast || !failure.isEmpty();
    }

    @Override
    public void amend(SightingTotals.Builder totals) {
      super.amend(totals);
      totals.setOpening(opening).setFailure(failure).setDoubt(doubt());
    }

    @Override
    public void close() {
      closing.remove(this);
      super.close();
    }

    /** On the reading thread. Returns true once all that was stored by the order is read. */
    boolean looksLast(TopicReader reader) {
      ends = ends == null ? reader.ends() : ends;
      lookedLast = reader.hasRead(ends);
      return lookedLast;
    }

    private String doubt() {
      if (!failure.isEmpty() || !unfinished.isEmpty()) {
        return failure.isEmpty() ? unfinished : failure;
      }
      if (gaps.get() > gapsBefore) {
        return "records of " + address + " were deleted before they were read";
      }
      return problem.isEmpty() && ordered && !lookedLast
          ? address + " was not read to its end"
          : problem;
    }
  }
}
