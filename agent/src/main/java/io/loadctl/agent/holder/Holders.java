package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Lease;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Epoch;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.Orders;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Totals;
import io.loadctl.protocols.transport.TargetCheck;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.ledger.Ledger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** An agent's holders, and the lease and epoch that they are under. For the link's thread only. */
public final class Holders {
  private static final int REMEMBERED = 256;
  private static final Comparator<Epoch> BY_AGE =
      Comparator.comparingLong(Epoch::getTerm).thenComparingLong(Epoch::getCounter);

  private final HolderContext context;
  private final Runnable onUrgentChange;
  private final Deque<Key> forgotten = new ArrayDeque<>();

  /** Forgotten, and still closing. */
  private final List<AgentRun> ending = new ArrayList<>();

  private Ledger past = Ledger.ZERO;
  private Map<Key, AgentRun> listed = new LinkedHashMap<>();
  private Lease lease = new Lease(0);
  private Epoch epoch = Epoch.getDefaultInstance();
  private boolean leaving;

  private record Key(String runId, int holder) {}

  /** Calls {@code onUrgentChange} whenever a report should not wait for the next heartbeat. */
  public Holders(HolderContext context, Runnable onUrgentChange) {
    this.context = context;
    this.onUrgentChange = onUrgentChange;
  }

  /** Returns whether the orders renewed the lease. */
  public boolean follow(Orders orders) {
    long now = context.clock().monotonicNanos();
    long until = Math.min(orders.getRenewsNanos(), now) + orders.getLeaseNanos();
    boolean renews = orders.hasRenewsNanos() && until > now;
    checkLease();
    // A cluster that has started afresh may count from a lower term.
    if (BY_AGE.compare(orders.getEpoch(), epoch) < 0 && !(renews && lease.isOver(now))) {
      return false;
    }
    epoch = orders.getEpoch();
    if (renews && !lease.renew(until, now)) {
      listed.values().forEach(AgentRun::leaseEnded);
      lease = new Lease(until);
    }
    Map<Key, AgentRun> before = listed;
    listed = new LinkedHashMap<>();
    for (Assignment assignment : orders.getAssignmentsList()) {
      Key key = new Key(assignment.getRunId(), assignment.getHolder());
      AgentRun agentRun = before.containsKey(key) ? before.remove(key) : listed.get(key);
      if (agentRun == null
          && assignment.hasSpec()
          && !lease.isOver(now)
          && !forgotten.contains(key)) {
        agentRun = new AgentRun(assignment, context, lease, onUrgentChange);
      }
      if (agentRun != null) {
        listed.put(key, agentRun);
        agentRun.apply(assignment, leaving);
      }
    }
    before.forEach(this::forget);
    return renews;
  }

  public List<HolderReport> reports() {
    checkLease();
    List<HolderReport> reports = new ArrayList<>();
    // One run's fault must not cost the others their lease.
    for (AgentRun agentRun : listed.values()) {
      DaemonThreads.guarded(() -> reports.add(agentRun.report()), agentRun::fail).run();
    }
    return reports;
  }

  /** Fails every run, for a fault of the agent that belongs to none of them. */
  public void failAll(Throwable thrown) {
    listed.values().forEach(agentRun -> agentRun.fail(thrown));
  }

  /** From now on a holder finishes once its grants are recalled. */
  public void leave() {
    leaving = true;
  }

  /** Ends the lease, so that all sending stops. */
  public void expire() {
    lease.end(context.clock().monotonicNanos());
    checkLease();
  }

  /** Gives the reason to refuse a spec's targets, or an empty text, on the link's thread. */
  public void checkTargets(RunSpec spec, Consumer<String> answer) {
    SenderThreads threads = context.environment().threads();
    threads
        .background()
        .execute(
            DaemonThreads.guarded(
                () -> {
                  String refusal = TargetCheck.refusal(spec, context.allowed()).orElse("");
                  threads.link().execute(DaemonThreads.guarded(() -> answer.accept(refusal)));
                }));
  }

  /** Whether there is anything to report. */
  public boolean isEmpty() {
    return listed.isEmpty();
  }

  /** The holders that have not ended. */
  public int running() {
    sweep();
    return ending.size()
        + (int) listed.values().stream().filter(agentRun -> !agentRun.isFinal()).count();
  }

  /** Over every run so far. */
  public Totals totals() {
    return Stream.concat(ending.stream(), listed.values().stream())
        .map(AgentRun::ledger)
        .reduce(past, Ledger::plus)
        .toTotals();
  }

  private void checkLease() {
    if (lease.isOver(context.clock().monotonicNanos())) {
      listed.values().forEach(AgentRun::leaseEnded);
    }
    sweep();
  }

  private void forget(Key key, AgentRun agentRun) {
    agentRun.halt();
    ending.add(agentRun);
    forgotten.addLast(key);
    if (forgotten.size() > REMEMBERED) {
      forgotten.removeFirst();
    }
  }

  private void sweep() {
    past =
        ending.stream().filter(AgentRun::isFinal).map(AgentRun::ledger).reduce(past, Ledger::plus);
    ending.removeIf(AgentRun::isFinal);
  }
}
