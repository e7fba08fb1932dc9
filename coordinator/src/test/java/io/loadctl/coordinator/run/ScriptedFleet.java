package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One run, whose agents say what a test tells them to, at the times that it names. */
final class ScriptedFleet {
  static final long SECOND = 1_000_000_000;
  static final long LEASE = 10 * SECOND;
  private static final Run.RunContext CONTEXT =
      new Run.RunContext(new Unobserved(), agent -> Double.POSITIVE_INFINITY);

  Run run;
  long now = 1000 * SECOND;
  private final List<String> agents;
  private long heartbeats;

  ScriptedFleet(RunSpec spec, String... agents) {
    this.agents = new ArrayList<>(List.of(agents));
    RunRecord request =
        RunRecord.newBuilder().setId("r").setSpec(spec).setLeaseNanos(LEASE).build();
    run =
        Run.begin(request, this.agents.stream().map(ScriptedFleet::member).toList(), CONTEXT, now);
  }

  /** All agents are ready, and the clock goes to the start. */
  ScriptedFleet started() {
    agents.forEach(agent -> say(agent, HolderPhase.HOLDER_PHASE_READY));
    now = run.save(now).getStartNanos();
    return this;
  }

  void join(String agent) {
    agents.add(agent);
    run.join(member(agent), now);
    say(agent, HolderPhase.HOLDER_PHASE_READY);
  }

  /** Time passes, and these agents send a heartbeat each second. */
  void pass(int seconds, String... alive) {
    for (int i = 0; i < seconds; i++) {
      now += SECOND;
      List.of(alive).forEach(agent -> say(agent, HolderPhase.HOLDER_PHASE_SENDING));
      run.tick(now);
    }
  }

  void say(String agent, HolderPhase phase) {
    say(agent, report -> report.setPhase(phase));
  }

  void say(String agent, Consumer<HolderReport.Builder> content) {
    hear(agent, heartbeat(agent, content));
  }

  void finish(String agent, long planned, long sent) {
    say(
        agent,
        report ->
            report.setPhase(HolderPhase.HOLDER_PHASE_FINISHED).addStreams(counters(planned, sent)));
  }

  Heartbeat heartbeat(String agent, Consumer<HolderReport.Builder> content) {
    HolderReport.Builder report =
        HolderReport.newBuilder()
            .setRunId("r")
            .setHolder(agents.indexOf(agent))
            .setPhase(HolderPhase.HOLDER_PHASE_SENDING)
            .setRateChanges(0);
    content.accept(report);
    return Heartbeat.newBuilder().setSentAtNanos(++heartbeats).addHolders(report).build();
  }

  void hear(String agent, Heartbeat beat) {
    run.hear(agent, beat, now);
    run.tick(now);
  }

  /** Another leader goes on from the record, after a time without any. */
  void changeLeader(int seconds) {
    RunRecord record = run.save(now);
    now += seconds * SECOND;
    run = Run.takeOver(record, List.of(), CONTEXT, now);
  }

  Assignment assignment(String agent) {
    return new Assignments(run.save(now)).of(agent).get(0);
  }

  int cards(String agent) {
    return assignment(agent).getGrantsList().stream().mapToInt(Grant::getCardsCount).sum();
  }

  RunReport report() {
    return run.report(now).build();
  }

  static Counters counters(long planned, long sent) {
    return Counters.newBuilder().setPlanned(planned).setSent(sent).build();
  }

  private static Run.Member member(String agent) {
    return new Run.Member(agent, agent, 1);
  }
}
