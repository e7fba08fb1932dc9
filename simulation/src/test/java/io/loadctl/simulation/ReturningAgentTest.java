package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.MILLI;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An agent is frozen with messages in flight, is lost, and wakes around the end of the drain. */
class ReturningAgentTest {
  @RegisterExtension final QuietLog log = new QuietLog();

  @Test
  void whatItSendsAfterTheObserversHaveStoppedIsUnknownAndNotLost() {
    Set<Boolean> countsWereKnown = new HashSet<>();
    for (int millis = 4500; millis < 8000; millis += 100) {
      Simulation fleet = Simulation.calm();
      fleet.addAgents(2);
      fleet.target.maxAnswerNanos = 50 * MILLI;
      fleet.begin(fleet.verified(spec("400", 3).setAgents(2)).setDrainS(0.5));
      long frozenNanos = millis * MILLI;
      fleet.at(2.5, () -> fleet.agents.get(0).process.pause(frozenNanos));

      RunReport report = fleet.finish();

      assertThat(report.getDelivery().hasLost()).isTrue();
      assertThat(report.getDelivery().getLost()).as("frozen for %d ms", millis).isZero();
      countsWereKnown.add(report.getTotals().getUnknown() == 0);
    }
    assertThat(countsWereKnown).as("it came both in time and too late").hasSize(2);
  }

  @Test
  void itsLastCountsStartTheDrainAgain() {
    Simulation fleet = Simulation.calm();
    fleet.addAgents(2);
    // With a message missing, the drain lasts until nothing has happened for 5 s.
    fleet.target.drops = index -> index == 1;
    fleet.target.maxAnswerNanos = 50 * MILLI;
    fleet.begin(fleet.verified(spec("400", 3).setAgents(2)).setDrainS(5));
    fleet.at(2.5, () -> fleet.agents.get(0).process.pause(9000 * MILLI));
    // What it sends on waking does not arrive, so only its counts can show that there is more.
    fleet.at(3.5, () -> fleet.target.drops = index -> true);

    RunReport report = fleet.finish();

    assertThat(report.getTotals().getUnknown()).isZero();
    assertThat(report.getDelivery().getWaitedS()).isGreaterThan(7);
  }
}
