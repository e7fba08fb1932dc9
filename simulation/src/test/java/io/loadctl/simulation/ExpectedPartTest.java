package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.counted;
import static io.loadctl.simulation.Simulation.events;
import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.MILLI;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.TimelineRow;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.LongPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A place that is to get only a part of the run, against the target's own count of that part. */
class ExpectedPartTest {
  private static final int USER_ERR = 11;
  private static final int USER_DEBUG = 15;

  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  /** The sequences of the errors that the target took, and of those that it then dropped. */
  private final List<Long> errors = new ArrayList<>();

  private final List<Long> dropped = new ArrayList<>();
  private long leaked;

  @Test
  void aRightRoutePassesAndDoesNotWaitOutTheDrain() {
    fleet.addAgents(3);
    route(sequence -> false, sequence -> false);
    fleet.begin(errorsOnly(spec("1000", 4)).setDrainS(75));
    long begun = fleet.world.now();

    RunReport report = fleet.finish();

    assertThat(report.getVerdict())
        .startsWith("every message was sent as planned; siem got its 1,000 (*.err) and no others");
    assertThat(report.getPassed()).isTrue();
    assertThat(errors).hasSize(1000);
    assertThat(fleet.world.now() - begun).isLessThan(25 * SECOND);
  }

  @Test
  void lossAndLeaksAreExactAmongRefusalsAndAcrossAChangeOfLeader() {
    fleet.addAgents(1);
    fleet.target.refuses = index -> index % 7 == 0;
    fleet.target.maxAnswerNanos = 50 * MILLI;
    route(sequence -> sequence % 1000 == 1, sequence -> sequence % 500 == 2);
    fleet.begin(errorsOnly(counted("max", 150_000)));
    fleet.at(8, () -> fleet.coordinator.crash(SECOND));

    RunReport report = fleet.finish();

    Delivery siem = report.getDelivery();
    assertThat(events(report)).contains("another coordinator took over");
    assertThat(siem.getExpected()).isEqualTo(errors.size());
    assertThat(siem.getLost()).isPositive().isEqualTo(dropped.size());
    assertThat(siem.getUnwanted()).isPositive().isEqualTo(leaked);
    assertThat(siem.getMissingList().stream().map(MissingRange::getFirstSequence))
        .containsExactlyInAnyOrderElementsOf(dropped);
    assertThat(report.getTimelineList().stream().mapToLong(TimelineRow::getLost).sum())
        .isEqualTo(dropped.size());
    assertThat(report.getThresholdsList())
        .filteredOn(rule -> rule.getMissedAtList().equals(List.of("siem")))
        .extracting(ThresholdResult::getRule)
        .containsExactly("loss==0", "unwanted==0");
  }

  @Test
  void aTimeWithoutArrivalsIsOneRangeOfOnlyTheExpectedMessages() {
    fleet.addAgents(1);
    route(sequence -> sequence >= 1000 && sequence < 3000, sequence -> false);

    Delivery siem = fleet.run(errorsOnly(spec("1000", 4))).getDelivery();

    assertThat(siem.getMissingList())
        .singleElement()
        .satisfies(
            range -> {
              assertThat(range.getCount()).isEqualTo(dropped.size());
              assertThat(range.getFirstSequence()).isEqualTo(Collections.min(dropped));
              assertThat(range.getLastSequence()).isEqualTo(Collections.max(dropped));
              assertThat(range.getFromS()).isBetween(1.0, 1.05);
            });
  }

  @Test
  void unknownMessagesOfOtherPrioritiesAreNotHeldAgainstThePlace() {
    fleet.addAgents(2);
    fleet.target.vague = 0.2;
    route(sequence -> false, sequence -> false);

    RunReport report = fleet.run(errorsOnly(spec("1000", 4)));

    Delivery siem = report.getDelivery();
    assertThat(siem.getLost()).isZero();
    assertThat(siem.getReceived() + siem.getUnexpected()).isEqualTo(errors.size());
    assertThat(siem.getUnaccounted()).isPositive().isEqualTo(1000 - errors.size());
  }

  @Test
  void whatArrivesOfAPartlyRefusedRequestHidesNoLoss() {
    fleet.addAgents(2);
    fleet.target.onlyCounts = 0.5;
    fleet.target.refuses = index -> index % 5 == 0;
    route(sequence -> sequence % 3 == 0, sequence -> false);

    Delivery siem = fleet.run(errorsOnly(counted("max", 20_000))).getDelivery();

    assertThat(siem.getReceived()).isEqualTo(errors.size() - dropped.size());
    assertThat(siem.getLost()).isBetween(dropped.size() / 4L, (long) dropped.size());
    assertThat(siem.getNotesList()).anyMatch(note -> note.contains("may be too low"));
  }

  @Test
  void aKilledAgentsLastMessagesAreNotCalledLost() {
    fleet.addAgents(3);
    fleet.target.maxAnswerNanos = 200 * MILLI;
    route(sequence -> false, sequence -> false);
    fleet.begin(errorsOnly(spec("3000", 10)));
    fleet.at(4, () -> fleet.agents.get(1).kill());

    Delivery siem = fleet.finish().getDelivery();

    assertThat(siem.getLost()).isZero();
    assertThat(siem.getReceived() + siem.getUnexpected()).isEqualTo(errors.size());
  }

  @Test
  void aRuleForThePlaceIsOnItsOwnShareAndReplacesTheDefault() {
    fleet.addAgents(1);
    route(sequence -> errors.size() % 50 == 0, sequence -> false);

    RunReport report = fleet.run(errorsOnly(spec("1000", 4)).addThresholds("loss{place=siem}<=2%"));

    assertThat(report.getPassed()).isTrue();
    assertThat(report.getThresholdsList())
        .filteredOn(rule -> rule.getRule().startsWith("loss"))
        .extracting(ThresholdResult::getDetail)
        .containsExactly("2%");
  }

  @Test
  void aPlaceMayExpectOneStream() {
    fleet.addAgents(2);
    RunSpec.Builder spec = spec("1000", 2);
    spec.addStreams(Simulation.stream("b", spec.getStreams(0).getLoad().toBuilder().setRate("50")));
    fleet.target.routes =
        stamp -> stamp.sender() == 1 ? stamp.sequence() != 7 : stamp.sequence() < 3;

    RunReport report = fleet.run(named(spec).addExpect("siem=stream:b"));

    assertThat(report.getVerdict())
        .startsWith("2 messages")
        .contains("at siem", "in stream b", "6 unwanted messages arrived at siem");
    assertThat(report.getDelivery().getExpected()).isEqualTo(100);
  }

  private void route(LongPredicate dropsError, LongPredicate leaksDebug) {
    fleet.target.routes =
        stamp -> {
          if (stamp.priority() != USER_ERR) {
            boolean leaks = stamp.priority() == USER_DEBUG && leaksDebug.test(stamp.sequence());
            leaked += leaks ? 1 : 0;
            return leaks;
          }
          errors.add(stamp.sequence());
          return !(dropsError.test(stamp.sequence()) && dropped.add(stamp.sequence()));
        };
  }

  private RunSpec.Builder named(RunSpec.Builder spec) {
    return fleet.verified(spec).setVerify(0, "siem=fleet");
  }

  /** A quarter of the messages are errors. */
  private RunSpec.Builder errorsOnly(RunSpec.Builder spec) {
    spec.getStreamsBuilder(0)
        .getContentBuilder()
        .setPattern("(\"#\", seq)")
        .setFormat("rfc3164")
        .setPriority("user.=err;user.=notice;user.=info;user.=debug");
    return named(spec).addExpect("siem=*.err");
  }
}
