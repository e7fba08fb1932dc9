package io.loadctl.coordinator.run;

import static io.loadctl.coordinator.run.ScriptedFleet.SECOND;
import static io.loadctl.coordinator.run.ScriptedFleet.counters;
import static io.loadctl.proto.v1.HolderPhase.HOLDER_PHASE_EXPIRED;
import static io.loadctl.proto.v1.HolderPhase.HOLDER_PHASE_FAILED;
import static io.loadctl.proto.v1.HolderPhase.HOLDER_PHASE_READY;
import static io.loadctl.proto.v1.HolderPhase.HOLDER_PHASE_SENDING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.coordinator.quota.TestSpecs;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.Heartbeat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A run of 900 messages a second for a minute, on three agents with 360 cards each. */
class RunTest {
  private final ScriptedFleet fleet =
      new ScriptedFleet(
          TestSpecs.of("rate", "900", "duration", "60s", "agents", "all"), "a", "b", "c");

  @Test
  void noAgentIsToldTheStartOrItsCardsUntilAllAreReady() {
    fleet.say("a", HOLDER_PHASE_READY);
    fleet.say("b", HOLDER_PHASE_READY);
    assertThat(fleet.assignment("a").hasStartNanos()).isFalse();
    assertThat(fleet.cards("a")).isZero();

    fleet.say("c", HOLDER_PHASE_READY);
    assertThat(fleet.assignment("a").getStartNanos())
        .isGreaterThan(fleet.now)
        .isEqualTo(fleet.assignment("c").getStartNanos());
    assertThat(fleet.cards("a")).isEqualTo(360);
  }

  @Test
  void anAgentThatCannotPrepareFailsTheRunBeforeItStarts() {
    fleet.say("a", HOLDER_PHASE_READY);
    fleet.say("b", report -> report.setPhase(HOLDER_PHASE_FAILED).setError("cannot reach it"));
    fleet.say("c", HOLDER_PHASE_READY);

    assertThat(fleet.run.state()).isEqualTo("failed");
    assertThat(fleet.run.save(fleet.now).getFailure()).contains("1 of 3", "cannot reach it");
    assertThat(fleet.report().getTotals().getPlanned()).isZero();
  }

  @Test
  void aRunIsCompleteWhenEveryHolderHasFinishedItsShare() {
    fleet.started().pass(60, "a", "b", "c");
    fleet.finish("a", 18_000, 18_000);
    fleet.finish("b", 18_000, 18_000);
    assertThat(fleet.run.state()).isEqualTo("draining");

    fleet.finish("c", 18_000, 18_000);
    assertThat(fleet.run.state()).isEqualTo("completed");
    assertThat(fleet.report().getTotals().getSent()).isEqualTo(54_000);
    assertThat(fleet.report().getLedgerMismatchesList()).isEmpty();
  }

  @Test
  void countsThatDifferFromTheCardsOrFromEachOtherAreReported() {
    fleet.started().pass(60, "a", "b", "c");
    fleet.finish("a", 18_000, 18_000);
    fleet.finish("b", 18_000, 17_990);
    fleet.finish("c", 17_999, 17_999);

    assertThat(fleet.report().getLedgerMismatchesList())
        .containsExactly(
            "agent b planned 18,000 messages and accounts for 17,990",
            "agent c planned 17,999 messages and was dealt 18,000");
  }

  @Test
  void aRepeatedOrOvertakenHeartbeatChangesNoTotal() {
    fleet.started().pass(2, "a", "b", "c");
    Heartbeat older = fleet.heartbeat("a", report -> report.addStreams(counters(300, 300)));
    Heartbeat newer = fleet.heartbeat("a", report -> report.addStreams(counters(600, 600)));

    List.of(newer, newer, older).forEach(beat -> fleet.hear("a", beat));

    assertThat(fleet.report().getTotals().getSent()).isEqualTo(600);
  }

  @Test
  void aSilentAgentsCardsGoToTheOthersOnlyAfterItsLease() {
    fleet.started().pass(20, "a", "b", "c");
    fleet.pass(9, "a", "c");
    assertThat(fleet.cards("a")).isEqualTo(360);

    fleet.pass(1, "a", "c");
    assertThat(List.of(fleet.cards("a"), fleet.cards("c"))).containsOnly(540);
    assertThat(fleet.assignment("a").getGrants(1).getFromNanos())
        .isBetween(30 * SECOND, 31 * SECOND);
  }

  @Test
  void whatALostAgentHeldAndNeverReportedIsUnknown() {
    fleet.started().pass(20, "a", "b", "c");
    fleet.say("b", report -> report.addStreams(counters(6000, 6000)));
    fleet.pass(10, "a", "c");

    // 300 a second, from its last report at 20 s until its cards moved at 30.26 s.
    assertThat(fleet.report().getTotals().getUnknown()).isCloseTo(3078, within(1L));
  }

  @Test
  void anAgentIsSilentAfterThreeHeartbeatsAndItsPlanGoesOnUnderANewLeaderToo() {
    fleet.started().pass(20, "a", "b", "c");
    fleet.say("b", report -> report.addStreams(counters(6000, 6000)));
    fleet.pass(2, "a", "c");
    assertThat(stateOfB()).isEqualTo("sending: 6000 of 6000, 0 unknown");

    fleet.pass(1, "a", "c");
    assertThat(stateOfB()).isEqualTo("silent: 6000 of 6900, 900 unknown");
    assertThat(fleet.run.isSilent("b", fleet.now)).isTrue();
    assertThat(fleet.run.isSilent("a", fleet.now)).isFalse();

    fleet.changeLeader(1);
    assertThat(stateOfB()).isEqualTo("silent: 6000 of 7200, 1200 unknown");

    fleet.say("b", report -> report.addStreams(counters(7200, 7200)));
    assertThat(stateOfB()).isEqualTo("sending: 7200 of 7200, 0 unknown");
  }

  private String stateOfB() {
    AgentRow row = fleet.report().getAgents(1);
    return "%s: %d of %d, %d unknown"
        .formatted(row.getState(), row.getSent(), row.getPlanned(), row.getUnknown());
  }

  @Test
  void theFinalReportOfALostAgentReplacesWhatWasUnknown() {
    fleet.started().pass(10, "a", "c");

    fleet.say(
        "b", report -> report.setPhase(HOLDER_PHASE_EXPIRED).addStreams(counters(2900, 2900)));

    assertThat(fleet.report().getTotals().getUnknown()).isZero();
    assertThat(fleet.report().getTotals().getSent()).isEqualTo(2900);
  }

  @Test
  void aHeartbeatAfterTheLeaseDoesNotReviveIt() {
    fleet.started().pass(9, "a", "c");
    fleet.now += SECOND;

    fleet.say("b", HOLDER_PHASE_SENDING);

    assertThat(fleet.run.has("b")).isFalse();
    assertThat(fleet.cards("b")).isZero();
    assertThat(fleet.run.wants("b")).as("it may come again, as a new holder").isTrue();
  }

  @Test
  void aJoiningAgentGetsCardsAsTheOthersReturnThem() {
    fleet.started().pass(10, "a", "b", "c");
    fleet.join("d");
    assertThat(fleet.cards("d")).isZero();

    returnRecalledGrant("a");
    assertThat(List.of(fleet.cards("a"), fleet.cards("d"))).containsExactly(270, 90);
    returnRecalledGrant("b");
    returnRecalledGrant("c");
    assertThat(Stream.of("a", "b", "c", "d").map(fleet::cards)).containsOnly(270);
  }

  @Test
  void aLeavingAgentHandsItsCardsOverWithoutAGap() {
    fleet.started().pass(10, "a", "b", "c");
    fleet.hear("b", fleet.heartbeat("b", report -> {}).toBuilder().setLeaving(true).build());
    assertThat(fleet.cards("a")).isEqualTo(360);

    returnRecalledGrant("b");

    assertThat(fleet.cards("a")).isEqualTo(540);
    assertThat(fleet.assignment("a").getGrants(1).getFromNanos())
        .isEqualTo(fleet.assignment("b").getStopNanos());
  }

  @Test
  void aRunFailsWhenNoAgentRemains() {
    fleet.started().pass(12);

    assertThat(fleet.run.state()).isEqualTo("failed");
    assertThat(fleet.run.save(fleet.now).getFailure()).startsWith("no agent remains");
  }

  @Test
  void aStopNamesOneFutureInstantForAllAgents() {
    fleet.started().pass(5, "a", "b", "c");

    fleet.run.stop("stopped by ada", fleet.now);

    assertThat(fleet.assignment("a").getStopNanos())
        .isGreaterThan(5 * SECOND)
        .isEqualTo(fleet.assignment("c").getStopNanos());
    assertThat(fleet.run.isAdjustable(fleet.now)).isFalse();
    List.of("a", "b", "c").forEach(agent -> fleet.finish(agent, 1530, 1530));
    assertThat(fleet.run.state()).isEqualTo("stopped");
  }

  @Test
  void anAgentThatNeverConfirmedALowerRateMayHaveKeptTheHigher() {
    fleet.started().run.adjust("90", fleet.now);
    fleet.pass(10, "a", "c");

    assertThat(fleet.report().getTotals().getUnknown()).isGreaterThanOrEqualTo(3000);
  }

  @Test
  void aNewLeaderKeepsTheQuotasAndDealsNoneAgainForAWholeLease() {
    fleet.started().pass(5, "a", "c");
    Assignment before = fleet.assignment("a");

    fleet.changeLeader(2);
    fleet.pass(9, "a", "c");
    assertThat(fleet.assignment("a")).isEqualTo(before);

    fleet.pass(1, "a", "c");
    assertThat(fleet.cards("a")).isEqualTo(540);
  }

  @Test
  void aRunThatHadNoLeaderForLongerThanItsLeaseFails() {
    fleet.started().pass(5, "a", "b", "c");

    fleet.changeLeader(30);
    fleet.pass(11);

    assertThat(fleet.run.state()).isEqualTo("failed");
    assertThat(fleet.run.save(fleet.now).getFailure()).startsWith("the run was interrupted");
  }

  @Test
  void atTheRateMaxALostAgentMakesTheTotalsLowerBounds() {
    ScriptedFleet flat =
        new ScriptedFleet(TestSpecs.of("rate", "max", "duration", "60s", "agents", "2"), "a", "b");
    flat.started().pass(2, "a");
    assertThat(flat.report().getTotals().getAtLeast()).isFalse();

    flat.pass(8, "a");
    assertThat(flat.report().getTotals().getAtLeast()).isTrue();
  }

  private void returnRecalledGrant(String agent) {
    Grant grant = fleet.assignment(agent).getGrants(0);
    assertThat(grant.hasUntilNanos()).as("recalled").isTrue();
    fleet.say(
        agent,
        report ->
            report.addReturnedBuilder().setId(grant.getId()).setUntilNanos(grant.getUntilNanos()));
  }
}
