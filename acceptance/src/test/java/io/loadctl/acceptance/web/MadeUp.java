package io.loadctl.acceptance.web;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.ErrorRow;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.spec.Settings;
import java.util.Random;
import java.util.function.IntBinaryOperator;

/** Reports of runs that would be too large or too slow to make in a test. Their ledgers balance. */
final class MadeUp {
  private static final int SECONDS = 60;
  private static final int EACH = 5000;

  private MadeUp() {}

  static RunReport good() {
    return run("good", 6, (agent, t) -> EACH, 0)
        .setPassed(true)
        .setVerdict("all 1,800,000 messages were sent on time and arrived")
        .addThresholds(threshold("rate>=99%", true, "100%"))
        .addThresholds(threshold("loss==0", true, "0"))
        .build();
  }

  static RunReport lossy() {
    RunReport.Builder run =
        run("lossy", 40, (agent, t) -> t >= 42 ? EACH * (agent % 4 + 4) / 8 : EACH, 9000)
            .setLimitedBy("target")
            .setVerdict(
                "the target held the senders back from 0:42 on, and 54,000 messages were lost")
            .addThresholds(threshold("failed==0", true, "0"))
            .addThresholds(threshold("rate>=99%", false, "90.62%"))
            .addThresholds(threshold("loss==0", false, "54,000"))
            .addEvents(Event.newBuilder().setT(20).setText("node-3 lost its connection"))
            .addEvents(Event.newBuilder().setT(42).setText("the target stopped keeping up"))
            .addErrors(
                ErrorRow.newBuilder()
                    .setText("tls://logs:6514: connection reset by peer")
                    .setCount(3)
                    .addAgents("node-3"));
    run.getDeliveryBuilder()
        .setMissingRanges(1)
        .setMissingAtDisconnects(54_000)
        .putMissingByAgent("node-3", 54_000)
        .addMissing(
            MissingRange.newBuilder()
                .setAgent("node-3")
                .setFirstSequence(100_000)
                .setCount(54_000)
                .setFromS(20)
                .setToS(26)
                .setAtDisconnect(true));
    return run.build();
  }

  /** Only node-737 falls behind, and only for five seconds. */
  static RunReport thousandAgents() {
    return run("fleet", 1000, (agent, t) -> agent == 737 && t >= 30 && t < 35 ? EACH / 5 : EACH, 0)
        .setVerdict("one agent, node-737, fell behind its plan")
        .addThresholds(threshold("agent.rate>=95%", false, "93.33% on node-737"))
        .build();
  }

  /** A run that never began has next to nothing in its report. */
  static RunReport neverStarted() {
    return RunReport.newBuilder()
        .setId("never-1")
        .setState("failed")
        .setStartedAt("2026-03-01T02:00:00Z")
        .setVerdict("3 of 40 agents cannot reach tcp://logs:514: connection refused")
        .build();
  }

  static CapacityReport capacity() {
    CapacityReport.Builder search =
        CapacityReport.newBuilder()
            .setCapacity(100_000)
            .setLimitedBy("target")
            .setConfirmed(true)
            .setVerdict("the target was the limit at 110,000/s (loss==0 was missed)")
            .setStartedAt("2026-03-01T02:00:00Z")
            .setSpec(spec("", 4));
    for (int rate :
        new int[] {10_000, 20_000, 40_000, 80_000, 160_000, 120_000, 100_000, 110_000}) {
      double over = Math.max(0, 1 - 100_000.0 / rate);
      search.addSteps(
          CapacityStep.newBuilder()
              .setRate(rate)
              .setPassed(over == 0)
              .setReason(over == 0 ? "" : "loss==0 was missed")
              .setLimitedBy(over == 0 ? "none" : "target")
              .setDurationS(10)
              .setTotals(Totals.newBuilder().setPlanned(rate * 10L).setSent(rate * 10L))
              .setLossPercent(100 * over)
              .setLatencyMs(spread(rate / 2000.0 + 2000 * over)));
    }
    return search.build();
  }

  private static RunReport.Builder run(
      String name, int agents, IntBinaryOperator sent, long lostASecond) {
    RunReport.Builder run =
        RunReport.newBuilder()
            .setId(name + "-1")
            .setName(name)
            .setState("completed")
            .setStartedAt("2026-03-01T02:00:00Z")
            .setDurationS(SECONDS)
            .setPlannedDurationS(SECONDS)
            .setTimelineStepS(1)
            .setAgentStepS(1)
            .setLagMs(spread(1.2))
            .setSpec(spec(name, agents));
    long[] bySecond = new long[SECONDS];
    for (int agent = 1; agent <= agents; agent++) {
      AgentRow.Builder row = run.addAgentsBuilder().setName("node-" + agent).setState("finished");
      for (int t = 0; t < SECONDS; t++) {
        int count = sent.applyAsInt(agent, t);
        bySecond[t] += count;
        row.addPlannedByInterval(EACH).addSentByInterval(count).setSent(row.getSent() + count);
      }
      row.setPlanned(EACH * SECONDS)
          .setSkipped(EACH * SECONDS - row.getSent())
          .setLagMs(spread(1.1));
      row.setLimitedBy(row.getSkipped() > 0 ? "target" : "none");
    }
    addTimeline(run, bySecond, (long) agents * EACH, lostASecond);
    long all = run.getTotals().getSent();
    return run.putPriorities("daemon.info", all - all / 5 - all / 50)
        .putPriorities("auth.notice", all / 5)
        .putPriorities("mail.err", all / 50);
  }

  private static void addTimeline(
      RunReport.Builder run, long[] sent, long planned, long lostASecond) {
    Random jitter = new Random(1);
    Totals.Builder totals = run.getTotalsBuilder();
    Delivery.Builder seen = run.getDeliveryBuilder().setClockUncertaintyMs(0.4);
    for (int t = 0; t < SECONDS; t++) {
      long lost = t >= 20 && t < 26 ? lostASecond : 0;
      double p99 = (12 + 4 * jitter.nextDouble()) * (sent[t] < 0.9 * planned ? 8 * (t - 41) : 1);
      run.addTimeline(
          TimelineRow.newBuilder()
              .setT(t)
              .setPlanned(planned)
              .setSent(sent[t])
              .setSkipped(planned - sent[t])
              .setReceived(sent[t] - lost)
              .setLost(lost)
              .setLagMaxMs(p99 / 3)
              .setLatencyP50Ms(p99 / 4)
              .setLatencyP99Ms(p99)
              .setLatencyMaxMs(p99 * 1.3));
      totals.setPlanned(totals.getPlanned() + planned).setSent(totals.getSent() + sent[t]);
      seen.setLost(seen.getLost() + lost)
          .setLatencyMs(spread(Math.max(p99, seen.getLatencyMs().getP99())));
    }
    totals.setSkipped(totals.getPlanned() - totals.getSent());
    totals.setBytes(totals.getSent() * 256).setRate((double) totals.getSent() / SECONDS);
    seen.setReceived(totals.getSent() - seen.getLost());
  }

  private static RunSpec spec(String name, int agents) {
    return new Settings()
        .add("name", name)
        .add("agents", String.valueOf(agents))
        .add("rate", String.valueOf(agents * EACH))
        .add("duration", "1m")
        .add("target", "tls://logs:6514")
        .add("verify", "fleet")
        .add("seed", "7")
        .toSpec(Settings.Files.NONE);
  }

  private static Percentiles spread(double p99) {
    return Percentiles.newBuilder().setP50(p99 / 4).setP99(p99).setMax(p99 * 1.3).build();
  }

  private static ThresholdResult threshold(String rule, boolean passed, String detail) {
    return ThresholdResult.newBuilder().setRule(rule).setPassed(passed).setDetail(detail).build();
  }
}
