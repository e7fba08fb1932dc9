package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.Epoch;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.Orders;
import io.loadctl.proto.v1.RunRecord;
import java.util.List;
import java.util.Set;

/** Drives the real {@link Run} as a leader does: agents hear only of what has been saved. */
final class ModelLeader {
  private static final long TICK_NANOS = 100_000_000;
  private static final long SAVE_DELAY_NANOS = 30_000_000;

  private final Simulation simulation;
  private final World world;
  private final Run.Surroundings around;
  private Run run;
  private RunRecord stored;
  private Assignments published;
  private long term = 1;
  private long counter;
  private boolean down;
  private boolean saving;

  ModelLeader(Simulation simulation, RunRecord request, List<Run.Member> members) {
    this.simulation = simulation;
    this.world = simulation.world;
    this.around = new Run.Surroundings(new Unobserved(), id -> simulation.agent(id).maxRate);
    this.run = Run.begin(request, members, around, world.now());
    this.stored = run.save(world.now());
    this.published = new Assignments(stored);
    world.every(TICK_NANOS, this::tick);
  }

  Run run() {
    return run;
  }

  /** Dies with all that it has not saved. After this long, another takes over. */
  void crash(long nanos) {
    if (down || run.isOver()) {
      return;
    }
    down = true;
    term++;
    world.after(
        nanos,
        () -> {
          run = Run.takeOver(stored, around, world.now());
          published = new Assignments(stored);
          counter = 0;
          down = false;
          saving = false;
        });
  }

  void hear(ModelAgent agent, Heartbeat beat) {
    if (down) {
      return;
    }
    String incarnation = agent.member.incarnation();
    if (run.hear(incarnation, beat, world.now())) {
      world.after(1_000_000, this::tick);
    }
    if (!beat.getLeaving() && run.wants(incarnation)) {
      run.join(agent.member, world.now());
    }
    tell(agent, Orders.newBuilder().setRenewsNanos(beat.getSentAtNanos()));
  }

  private void tick() {
    if (down) {
      return;
    }
    run.tick(world.now());
    boolean due = run.hasDecided() || world.now() - stored.getSavedNanos() >= Run.SAVE_NANOS;
    if (due && !saving && !run.isOver()) {
      saving = true;
      RunRecord record = run.save(world.now());
      inThisTerm(
          () -> {
            stored = record;
            inThisTerm(this::publish);
          });
    }
  }

  private void inThisTerm(Runnable action) {
    long current = term;
    world.after(
        world.random.nextLong(SAVE_DELAY_NANOS),
        () -> {
          if (term == current) {
            action.run();
          }
        });
  }

  private void publish() {
    saving = false;
    Assignments earlier = published;
    published = new Assignments(stored);
    Set<String> told = published.newsSince(earlier);
    told.stream().sorted().forEach(id -> tell(simulation.agent(id), Orders.newBuilder()));
  }

  private void tell(ModelAgent agent, Orders.Builder draft) {
    Orders orders =
        draft
            .setEpoch(Epoch.newBuilder().setTerm(term).setCounter(++counter))
            .setLeaseNanos(simulation.leaseNanos)
            .addAllAssignments(published.of(agent.member.incarnation()))
            .build();
    world.send(() -> agent.follow(orders));
  }
}
