package io.loadctl.coordinator.delivery;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SavedObservation;
import io.loadctl.proto.v1.SavedWitness;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.traffic.input.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The observers' part in one run, from the first marker to the last look. */
final class RunObservation implements Observation {
  private static final Duration DEFAULT_DRAIN = Duration.ofSeconds(45);
  private static final int LEDGERS_PER_DRAIN = 8;

  private final Observatory observatory;
  private final String runId;
  private final Runnable wake;
  private final Duration drainTime;
  private final List<Post> posts;
  private final Lookout.Builder lookout = Lookout.newBuilder();
  private final Markers markers = new Markers();
  private final Map<Integer, Long> endedNanos = new HashMap<>();

  /** What had been sent at some instants, back to one that is a drain time old. */
  private final TreeMap<Long, List<Sender>> pastLedgers = new TreeMap<>();

  private @Nullable Opening opening;
  private @Nullable Drain drain;
  private boolean waiting = true;

  RunObservation(
      Observatory observatory,
      String runId,
      RunSpec spec,
      ByteString saved,
      Runnable wake,
      long nowNanos) {
    this.observatory = observatory;
    this.runId = runId;
    this.wake = wake;
    this.drainTime = spec.hasDrainS() ? Durations.ofSeconds(spec.getDrainS()) : DEFAULT_DRAIN;
    this.posts = spec.getVerifyList().stream().distinct().map(e -> new Post(runId, e)).toList();
    lookout.setRunId(runId).setSearch(spec.getSearch());
    try {
      for (SavedWitness witness : SavedObservation.parseFrom(saved).getWitnessesList()) {
        post(witness.getPlace()).ifPresent(post -> post.expect(witness.getHello(), nowNanos));
      }
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("the saved observation of " + runId + " is damaged", e);
    }
  }

  private Optional<Post> post(String entry) {
    return posts.stream().filter(post -> post.entry.equals(entry)).findFirst();
  }

  void enlist(List<ObserverStream> streams, long nowNanos) {
    posts.forEach(post -> post.enlist(streams, nowNanos));
  }

  List<Lookout> lookouts(ObserverHello hello) {
    return posts.stream()
        .filter(post -> post.isWatchedBy(hello))
        .map(post -> lookout.setPlace(post.entry).build())
        .toList();
  }

  void told(ObserverHello hello, Sightings sightings) throws IOException {
    Optional<Post> post = post(sightings.getPlace());
    if (post.isPresent()) {
      post.get().told(hello, sightings);
    }
    if (waiting) {
      wake.run();
    }
  }

  @Override
  public Step step(Progress run) {
    synchronized (observatory) {
      waiting = run.stage() != Stage.RUNNING;
      run.startNanos().ifPresent(lookout::setStartNanos);
      observatory.dispatch();
      List<String> events = new ArrayList<>();
      noteChanges(run, events);
      Step step =
          switch (run.stage()) {
            case CONNECTING, READY -> prepare(run, events);
            case RUNNING -> follow(run, events);
            case DRAINING -> new Step(run.startNanos().isEmpty() || drain(run), "", events);
          };
      observatory.dispatch();
      return step;
    }
  }

  private void noteChanges(Progress run, List<String> events) {
    for (Sender holder : run.senders()) {
      if (holder.ended() || holder.lost()) {
        endedNanos.putIfAbsent(holder.holder(), run.nowNanos());
      }
    }
    for (Post post : posts) {
      for (Witness witness : post.witnesses()) {
        boolean gone = witness.isGone(run.nowNanos());
        if (gone != witness.missed) {
          witness.missed = gone;
          events.add(
              witness.name() + (gone ? " no longer observes " : " again observes ") + post.entry);
        }
      }
    }
  }

  private Step prepare(Progress run, List<String> events) {
    Optional<String> failure = posts.stream().flatMap(post -> post.failure().stream()).findFirst();
    if (failure.isPresent() || run.stage() == Stage.CONNECTING) {
      return new Step(false, failure.orElse(""), events);
    }
    if (opening == null) {
      opening = new Opening(run.nowNanos(), drainTime);
    }
    List<Post> shut = posts.stream().filter(post -> !Opening.isOpen(post)).toList();
    for (Post post : shut) {
      failure = opening.failure(post, run.nowNanos(), events);
      if (failure.isPresent()) {
        return new Step(false, failure.get(), events);
      }
    }
    if (!shut.isEmpty()) {
      markers.retry(run.senders(), run.nowNanos());
    }
    return new Step(shut.isEmpty(), "", events);
  }

  private Step follow(Progress run, List<String> events) {
    long now = run.nowNanos();
    if (posts.stream().anyMatch(Post::isSearch)) {
      markers.sample(run.senders(), now, run.startNanos().orElse(now));
    }
    if (pastLedgers.isEmpty()
        || now - pastLedgers.lastKey() > drainTime.toNanos() / LEDGERS_PER_DRAIN) {
      pastLedgers.put(now, List.copyOf(run.senders()));
    }
    Long oldest = pastLedgers.floorKey(now - drainTime.toNanos());
    if (oldest != null) {
      pastLedgers.headMap(oldest).clear();
    }
    return new Step(false, "", events);
  }

  private boolean drain(Progress run) {
    if (drain == null) {
      drain = new Drain(drainTime, run.nowNanos());
    }
    if (!lookout.getClosing()) {
      lookout.setSent(Sent.count(run.senders()));
      lookout.setClosing(drain.isOver(posts, run, lookout.getSent()));
    }
    return lookout.getClosing() && posts.stream().allMatch(post -> post.isClosed(run.nowNanos()));
  }

  @Override
  public int markers(int holder) {
    synchronized (observatory) {
      return markers.wanted(holder);
    }
  }

  @Override
  public void describe(RunReport.Builder report, Progress run, boolean last) {
    synchronized (observatory) {
      if (run.startNanos().isEmpty() || posts.isEmpty()) {
        return;
      }
      Rows rows = Rows.of(report, run.startNanos().getAsLong());
      List<Delivery> all = new ArrayList<>();
      List<Gaps> gaps = new ArrayList<>();
      for (Post post : posts) {
        Gaps own = new Gaps(rows);
        gaps.add(own);
        all.add(last ? settled(post, run, own, report, rows) : live(post, run));
      }
      int worst = all.indexOf(Collections.max(all, Account.WORST));
      Post post = posts.get(worst);
      Delivery delivery = all.get(worst);
      report.setDelivery(Account.worstOf(all, delivery));
      post.columns.fill(report, rows, post.witnesses(), delivery.hasReceived() && !post.isSearch());
      if (last && delivery.hasReceived()) {
        Columns.settle(report, delivery, gaps.get(worst));
      }
    }
  }

  private Delivery live(Post post, Progress run) {
    Delivery.Builder delivery = Account.soFar(post, run.senders());
    List<String> doubts = post.doubts(false);
    Map.Entry<Long, List<Sender>> old =
        pastLedgers.floorEntry(run.nowNanos() - drainTime.toNanos());
    long overdue = old == null || !doubts.isEmpty() ? 0 : post.seen.overtaken(old.getValue());
    if (overdue > 0) {
      delivery.setLost(overdue);
    }
    return delivery.addAllNotes(doubts).build();
  }

  private Delivery settled(
      Post post, Progress run, Gaps gaps, RunReport.Builder report, Rows rows) {
    Delivery.Builder delivery = Account.soFar(post, run.senders());
    List<String> doubts = post.doubts(true);
    long sent = Sent.count(run.senders());
    if (post.witnesses().isEmpty()) {
      doubts.add("nobody was observing");
    }
    if (drain != null && delivery.getReceived() < sent) {
      drain.note().ifPresent(drain.leavesDoubt(post) ? doubts::add : delivery::addNotes);
    }
    if (post.isSearch()
        && delivery.getReceived() < sent
        && delivery.getLatencyMs().getMax() > drainTime.toMillis()) {
      doubts.add("markers took longer to become searchable than --drain waits; raise it");
    }
    Account.close(delivery, post, sent, doubts);
    if (delivery.hasReceived()) {
      long end = rows.startNanos() + Durations.ofSeconds(report.getDurationS()).toNanos();
      for (Sender holder : run.senders()) {
        gaps.add(holder, post.seen, Math.min(end, endedNanos.getOrDefault(holder.holder(), end)));
      }
      gaps.describe(delivery);
    }
    return delivery.build();
  }

  @Override
  public ByteString save() {
    synchronized (observatory) {
      SavedObservation.Builder saved = SavedObservation.newBuilder();
      for (Post post : posts) {
        for (Witness witness : post.witnesses()) {
          saved.addWitnessesBuilder().setPlace(post.entry).setHello(witness.hello);
        }
      }
      return saved.build().toByteString();
    }
  }

  @Override
  public void close(boolean over) {
    observatory.closed(runId, this);
  }
}
