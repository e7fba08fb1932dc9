package io.loadctl.coordinator.run;

import static io.loadctl.coordinator.run.World.SECOND;

import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Epoch;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.Orders;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** An agent's process as fleet.proto describes it, with clocks of its own. */
final class ModelAgent {
  private static final Comparator<Epoch> BY_AGE =
      Comparator.comparingLong(Epoch::getTerm).thenComparingLong(Epoch::getCounter);

  final Run.Member member;
  final double maxRate;

  /** Every holder that it has had, by number. */
  final Map<Integer, ModelHolder> holders = new TreeMap<>();

  private final Simulation simulation;
  private final World world;
  private final long monotonicOffset;
  private final long skewNanos;
  private Set<Integer> listed = Set.of();
  private Epoch epoch = Epoch.getDefaultInstance();
  private long leaseEnd;
  private long cutOffUntil;
  private long pausedUntil;
  private boolean leaving;

  ModelAgent(Simulation simulation, Run.Member member, double maxRate) {
    this.simulation = simulation;
    this.world = simulation.world;
    this.member = member;
    this.maxRate = maxRate;
    this.monotonicOffset = world.random.nextLong();
    long skew = world.weather.skewNanos();
    this.skewNanos = world.random.nextLong(-skew, skew + 1);
    long interval = Math.min(SECOND, simulation.leaseNanos / 5);
    world.after(world.random.nextLong(interval), () -> world.every(interval, this::beat));
  }

  void kill() {
    advance();
    pausedUntil = Long.MAX_VALUE;
  }

  /** As SIGSTOP and, after this long, SIGCONT. */
  void pause(long nanos) {
    advance();
    pausedUntil = Math.max(pausedUntil, world.now() + nanos);
  }

  void cutOff(long nanos) {
    cutOffUntil = world.now() + nanos;
  }

  void leave() {
    leaving = true;
    beat();
  }

  void follow(Orders orders) {
    if (!advance() || world.now() < cutOffUntil || BY_AGE.compare(orders.getEpoch(), epoch) < 0) {
      return;
    }
    epoch = orders.getEpoch();
    if (orders.hasRenewsNanos()) {
      long sentAt = orders.getRenewsNanos() - monotonicOffset;
      leaseEnd = Math.max(leaseEnd, sentAt + orders.getLeaseNanos());
    }
    List<String> before = gist();
    Set<Integer> named = new HashSet<>();
    for (Assignment assignment : orders.getAssignmentsList()) {
      int number = assignment.getHolder();
      if (!holders.containsKey(number) && assignment.hasSpec() && world.now() < leaseEnd) {
        holders.put(number, new ModelHolder(assignment, index -> simulation.plan(index, number)));
      } else if (!listed.contains(number)) {
        continue;
      }
      named.add(number);
      holders.get(number).apply(assignment, world.now() + skewNanos);
    }
    listed = named;
    holders.keySet().stream()
        .filter(number -> !named.contains(number))
        .forEach(number -> holders.get(number).end(HolderPhase.HOLDER_PHASE_FINISHED));
    if (!gist().equals(before)) {
      world.after(1, this::beat);
    }
  }

  private List<String> gist() {
    return reports().stream().map(r -> r.getPhase() + "/" + r.getReturnedCount()).toList();
  }

  /** Sends what is due under the lease, and says whether the process runs. */
  boolean advance() {
    if (world.now() < pausedUntil) {
      return false;
    }
    for (ModelHolder holder : holders.values()) {
      holder.advance(Math.min(world.now(), leaseEnd) + skewNanos);
      if (world.now() >= leaseEnd) {
        holder.end(HolderPhase.HOLDER_PHASE_EXPIRED);
      }
    }
    return true;
  }

  private void beat() {
    if (advance() && world.now() >= cutOffUntil) {
      Heartbeat beat =
          Heartbeat.newBuilder()
              .setSentAtNanos(world.now() + monotonicOffset)
              .setLeaving(leaving)
              .addAllHolders(reports())
              .setClockUncertaintyNanos(world.weather.skewNanos())
              .build();
      world.send(() -> simulation.leader.hear(this, beat));
    }
  }

  private List<HolderReport> reports() {
    return listed.stream().sorted().map(number -> holders.get(number).report()).toList();
  }
}
