package io.loadctl.coordinator.replica;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.history.History;
import io.loadctl.coordinator.history.KeptChecks;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.Check;
import io.loadctl.proto.v1.Done;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.PeersGrpc;
import io.loadctl.proto.v1.ReportIds;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.proto.v1.RunReport;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The reports of finished runs, on every member's disk. Calls block; any thread may make them. */
public final class Archive {
  public static final Comparator<RunReport> NEWEST_FIRST =
      Comparator.comparing((RunReport report) -> Instant.parse(report.getStartedAt())).reversed();

  private static final Logger LOG = LoggerFactory.getLogger(Archive.class);
  private static final int MAX_UNSAVED = 100;
  private static final long PEER_SECONDS = 3;

  private final History history;
  private final Membership cluster;

  /** What the disk has refused, newest first. */
  private final Deque<RunReport> unsaved = new ConcurrentLinkedDeque<>();

  /** Ids that peers have and this member has had, so that what it has pruned stays away. */
  private Set<String> seen = Set.of();

  /** Whether {@link #catchUp} will be called. The embedded cluster ends with its command. */
  private volatile boolean retries;

  public Archive(History history, Membership cluster) {
    this.history = history;
    this.cluster = cluster;
  }

  /** Keeps the report on all members. What it returns says so if this one's disk refused it. */
  public RunReport save(RunReport report) {
    for (Channel peer : cluster.peers()) {
      try {
        stub(peer).putReport(report);
      } catch (StatusRuntimeException e) {
        LOG.debug("a member will have to catch up on run {}", report.getId(), e);
      }
    }
    return store(report);
  }

  /** Keeps a check with the finished run of this id, on all members. */
  public void addCheck(String id, Check check) {
    RunReport run =
        get(id)
            .orElseThrow(
                Status.NOT_FOUND.withDescription("no finished run has the id " + id)
                    ::asRuntimeException);
    save(KeptChecks.with(run, List.of(check)));
  }

  void expectCatchUp() {
    retries = true;
  }

  RunReport store(RunReport report) {
    try {
      history.save(report);
      return report;
    } catch (IOException e) {
      String text =
          (retries ? "the report is only in memory for now: " : "the report was not kept: ")
              + e.getMessage();
      LOG.warn("run {}: {}", report.getId(), text);
      unsaved.addFirst(report);
      if (unsaved.size() > MAX_UNSAVED) {
        unsaved.pollLast();
      }
      Event event = Event.newBuilder().setT(report.getDurationS()).setText(text).build();
      return report.toBuilder().addEvents(event).build();
    }
  }

  /** The report with this id, from whichever member has it. */
  public Optional<RunReport> get(String id) {
    return own(id).or(() -> fromPeers(id));
  }

  /** By id, by name, or {@code latest}. */
  public Optional<RunReport> find(String run) {
    return own(run)
        .or(
            () ->
                Stream.concat(
                        unsaved.stream()
                            .filter(r -> run.equals("latest") || r.getName().equals(run)),
                        read(() -> history.find(run)).stream())
                    .min(NEWEST_FIRST))
        .or(() -> fromPeers(run));
  }

  /** These live runs and the finished ones, as {@code ListRuns} gives them. */
  public List<RunReport> list(ListRunsRequest request, List<RunReport> live) {
    List<RunReport> all = new ArrayList<>(read(() -> history.list(request)));
    Stream.concat(unsaved.stream(), live.stream())
        .filter(run -> request.getName().isEmpty() || run.getName().equals(request.getName()))
        .filter(
            run ->
                request.getSchedule().isEmpty() || run.getSchedule().equals(request.getSchedule()))
        .forEach(run -> all.add(History.summary(run)));
    Set<String> ids = new HashSet<>();
    all.removeIf(run -> !ids.add(run.getId()));
    long limit = request.getLimit() > 0 ? request.getLimit() : Long.MAX_VALUE;
    return all.stream().sorted(NEWEST_FIRST).limit(limit).toList();
  }

  /** The report with this id, if this member has it. */
  public Optional<RunReport> own(String id) {
    return unsaved.stream()
        .filter(report -> report.getId().equals(id))
        .findFirst()
        .or(() -> read(() -> history.get(id)));
  }

  public ReportIds ids() {
    ReportIds.Builder ids = ReportIds.newBuilder();
    for (RunReport run : read(() -> history.list(ListRunsRequest.getDefaultInstance()))) {
      ids.addIds(run.getId());
      if (run.getChecksCount() > 0) {
        ids.putChecks(
            run.getId(), run.getChecksList().stream().map(Check::getCheckedAt).toList().hashCode());
      }
    }
    return ids.build();
  }

  private Optional<RunReport> fromPeers(String id) {
    return cluster.peers().stream().flatMap(peer -> from(peer, id).stream()).findFirst();
  }

  private Optional<RunReport> from(Channel peer, String id) {
    try {
      RunReport report = stub(peer).getReport(RunRef.newBuilder().setRun(id).build());
      store(report);
      return Optional.of(report);
    } catch (StatusRuntimeException e) {
      return Optional.empty();
    }
  }

  /**
   * Stores what the disk refused earlier, and fetches what ended or was checked while this member
   * was away.
   */
  synchronized void catchUp() throws IOException {
    for (RunReport report : List.copyOf(unsaved)) {
      history.save(report);
      unsaved.remove(report);
    }
    Set<String> had = new HashSet<>();
    for (Channel peer : cluster.peers()) {
      ReportIds own = ids();
      Set<String> ownIds = new HashSet<>(own.getIdsList());
      ReportIds theirs = stub(peer).listReports(Done.getDefaultInstance());
      for (String id : theirs.getIdsList()) {
        int checks = own.getChecksOrDefault(id, 0);
        boolean current =
            ownIds.contains(id)
                ? theirs.getChecksOrDefault(id, checks) == checks
                : seen.contains(id);
        if (current || from(peer, id).isPresent()) {
          had.add(id);
        }
      }
    }
    seen = had;
  }

  static PeersGrpc.PeersBlockingStub stub(Channel peer) {
    return PeersGrpc.newBlockingStub(peer).withDeadlineAfter(PEER_SECONDS, TimeUnit.SECONDS);
  }

  private static <T> T read(Query<T> query) {
    try {
      return query.ask();
    } catch (IOException e) {
      throw Runs.refusal(String.valueOf(e.getMessage()));
    }
  }

  private interface Query<T> {
    T ask() throws IOException;
  }
}
