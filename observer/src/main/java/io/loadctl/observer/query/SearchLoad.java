package io.loadctl.observer.query;

import io.loadctl.observer.ForwardingObservation;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.QueryOrder;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.Searches;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.pattern.Dictionary;
import io.loadctl.traffic.query.Query;
import io.loadctl.traffic.query.QueryTexts;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The observation of a store that is also searched beside the load, with a thread for each query.
 */
public final class SearchLoad extends ForwardingObservation {
  private static final QueryLoop.Limits LIMITS = new QueryLoop.Limits(64, Duration.ofSeconds(30));

  private record Running(CheckedQuery query, QueryCounters counters) {}

  /** Opens the store for the queries. It may block. */
  @FunctionalInterface
  public interface Opener {
    Searches open() throws IOException, InterruptedException;
  }

  private final Needles needles;
  private final QueryClock clock;

  /** Each loop bounds its own queries. What is given to it after the run has gone is dropped. */
  private final ExecutorService threads =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          1,
          TimeUnit.MINUTES,
          new SynchronousQueue<>(),
          DaemonThreads.factory("query"),
          new ThreadPoolExecutor.DiscardPolicy());

  private final CountDownLatch unfinished;
  private final List<Running> running = new CopyOnWriteArrayList<>();
  private volatile boolean opening = true;
  private volatile String failure = "";
  private boolean reportedEnd;

  private SearchLoad(PlaceObservation store, Needles needles, int queries, ReaderContext context) {
    super(store);
    this.needles = needles;
    this.clock = new QueryClock(context.fleetNanos());
    this.unfinished = new CountDownLatch(queries);
  }

  /**
   * Begins to observe the store, and sends the order's queries while the load runs.
   *
   * @param store begins the store's own observation, which gives the text of each marker that it
   *     finds
   */
  public static PlaceObservation observe(
      ObserveOrder order,
      Function<Consumer<String>, PlaceObservation> store,
      Opener opener,
      ReaderContext context) {
    Needles needles = new Needles(Stamps.runKey(order.getRunId()));
    SearchLoad load =
        new SearchLoad(
            store.apply(needles::add), needles, order.getQueries().getQueriesCount(), context);
    load.clock.follow(order);
    load.execute(() -> load.open(order, opener, context));
    return load;
  }

  private void execute(Runnable task) {
    threads.execute(
        DaemonThreads.guarded(task, thrown -> failure = "the queries broke down: " + thrown));
  }

  private void open(ObserveOrder order, Opener opener, ReaderContext context) {
    long now = context.fleetNanos().getAsLong();
    Instant since =
        Instant.EPOCH.plusNanos(order.hasStartNanos() ? Math.min(order.getStartNanos(), now) : now);
    QueryOrder queries = order.getQueries();
    String word = Stamps.loadWord(Stamps.runKey(order.getRunId()));
    try {
      Searches searches = opener.open();
      Dictionary words = QueryTexts.words(queries, context.files());
      for (String entry : queries.getQueriesList()) {
        Query query = Query.parse(entry);
        long salt = Dice.roll(queries.getSeed(), query.name().hashCode());
        CheckedQuery checked =
            switch (query.kind()) {
              case NEEDLE -> new NeedleQuery(searches, needles, since, ~salt);
              case LATEST -> new LatestQuery(searches, word, since);
              case COUNT -> new CountQuery(searches, word, since, clock::elapsedNanos);
              case OWN ->
                  new OwnQuery(searches, new QueryTexts(query, queries.getSeed(), words), since);
            };
        QueryCounters counters = new QueryCounters(query.name());
        running.add(new Running(checked, counters));
        QueryPlan plan = QueryPlan.of(queries, salt);
        QueryLoop loop = new QueryLoop(checked, plan, counters, clock, LIMITS, this::execute);
        // An observer that takes over in the middle of a run does not make up for earlier queries.
        long first = order.hasStartNanos() ? plan.firstFrom(clock.elapsedNanos()) : 0;
        execute(() -> run(loop, first));
      }
    } catch (IOException | BadInputException e) {
      failure = String.valueOf(e.getMessage());
    } catch (InterruptedException runIsGone) {
      Thread.currentThread().interrupt();
    }
    opening = false;
  }

  private void run(QueryLoop loop, long first) {
    try {
      clock.awaitStart();
      loop.run(first);
      unfinished.countDown();
    } catch (InterruptedException runIsGone) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void order(ObserveOrder order) {
    clock.follow(order);
    super.order(order);
  }

  @Override
  public boolean hasLookedLast() {
    return super.hasLookedLast() && (unfinished.getCount() == 0 || !failure.isEmpty());
  }

  @Override
  public void amend(SightingTotals.Builder totals) {
    super.amend(totals);
    if (!failure.isEmpty()) {
      totals.setFailure(failure);
    } else if (opening) {
      totals.setOpening(true);
    }
  }

  @Override
  public void reportQueries(boolean everything, Consumer<QueryTally> listener) {
    boolean ended = unfinished.getCount() == 0;
    for (Running each : running) {
      each.counters
          .takeChanges(everything || ended != reportedEnd)
          .ifPresent(
              tally -> {
                if (ended) {
                  each.query.addEvidence(tally);
                }
                listener.accept(tally.build());
              });
    }
    reportedEnd = ended;
  }

  @Override
  public void close() {
    threads.shutdownNow();
    super.close();
  }
}
