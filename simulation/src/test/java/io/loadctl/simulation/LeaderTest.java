package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.StartRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the leader promises about leases and records. */
class LeaderTest {
  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  @Test
  void aLeaderWithoutAMajorityRenewsNoLeaseAndRecordsNoEnd() {
    fleet.addAgents(1);
    String id = fleet.begin(spec("100", 60));
    fleet.world.pass(2 * SECOND);
    fleet.coordinator.hasMajority = false;

    fleet.world.pass(100 * SECOND);

    assertThat(fleet.target.offered("a")).hasSizeBetween(500, 700);
    assertThat(fleet.coordinator.load()).extracting(RunRecord::getId).containsExactly(id);
  }

  @Test
  void agentsHearOfNoStartThatIsNotSaved() {
    fleet.addAgents(1);
    fleet.begin(spec("100", 2).setBurstS(10));
    fleet.coordinator.beforeSave =
        () -> {
          throw Status.UNAVAILABLE.asRuntimeException();
        };

    fleet.world.pass(3 * SECOND);
    assertThat(fleet.target.offered("a")).isEmpty();
    fleet.coordinator.beforeSave = () -> {};

    assertThat(fleet.finish().getTotals().getSent()).isEqualTo(200);
  }

  @Test
  void aRepeatedRequestStartsOneRun() {
    fleet.addAgents(1);
    String id = fleet.begin(spec("100", 2));

    fleet
        .coordinator
        .leader()
        .runs()
        .start(StartRequest.newBuilder().setRunId(id).setSpec(spec("100", 2)).build());

    assertThat(fleet.coordinator.load()).hasSize(1);
    assertThat(fleet.finish().getTotals().getSent()).isEqualTo(200);
  }

  @Test
  void aLeaderWhoseTermHasEndedIsUnavailable() {
    Runs runs = fleet.coordinator.leader().runs();

    fleet.coordinator.member().leadership.endTerm();

    assertThatThrownBy(runs::agents).hasMessageStartingWith("UNAVAILABLE");
  }
}
