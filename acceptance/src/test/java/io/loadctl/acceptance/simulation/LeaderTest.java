package io.loadctl.acceptance.simulation;

import static io.loadctl.acceptance.simulation.Simulation.NO_LIMIT;
import static io.loadctl.acceptance.simulation.Simulation.events;
import static io.loadctl.acceptance.simulation.Simulation.spec;
import static io.loadctl.acceptance.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.UnknownFieldSet;
import io.grpc.Status;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the leader promises about leases, records and the features of its processes. */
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
  void aLeaderThatHasLeftOfficeIsUnavailable() {
    Runs runs = fleet.coordinator.leader().runs();

    fleet.coordinator.member().leadership.leave();

    assertThatThrownBy(runs::agents).hasMessageStartingWith("UNAVAILABLE");
  }

  @Test
  void aRunThatAnAgentIsTooOldForIsRefusedByName() {
    fleet.addAgents(1);
    fleet.addAgent(1, NO_LIMIT).withoutFeatures();

    assertThatThrownBy(() -> fleet.begin(withTargetWait()))
        .hasMessageContaining("agent agent-1 is too old for --target-wait; upgrade it");
    assertThatThrownBy(() -> fleet.begin(withTargetWait().setAgents(2)))
        .hasMessageContaining("too old");
    assertThat(fleet.target.requests).isZero();
  }

  @Test
  void aRunOnFewerAgentsTakesThoseThatCanDoIt() {
    fleet.addAgent(1, NO_LIMIT).withoutFeatures();
    fleet.addAgents(1);

    assertThat(fleet.run(withTargetWait().setAgents(1)).getAgentsList())
        .extracting(AgentRow::getName)
        .containsExactly("agent-1");
  }

  @Test
  void anOldAgentThatComesLateTakesNoPartAndTheReportSaysSo() {
    fleet.addAgents(1);
    fleet.begin(withTargetWait());
    fleet.at(1, () -> fleet.addAgent(1, NO_LIMIT).withoutFeatures());

    RunReport report = fleet.finish();

    assertThat(report.getAgentsList()).hasSize(1);
    assertThat(events(report))
        .containsExactly("agent agent-1 takes no part: it is too old for --target-wait");
  }

  @Test
  void aRunThatASinkIsTooOldForIsRefused() {
    fleet.addAgents(1);
    fleet.observer.hello.clearFeatures();

    assertThatThrownBy(() -> fleet.begin(fleet.verified(spec("100", 5)).addForbid("secret")))
        .hasMessageContaining("sink sink is too old for")
        .hasMessageContaining("forbid");
  }

  @Test
  void aSettingOfALaterReleaseIsRefused() {
    fleet.addAgents(1);
    UnknownFieldSet later =
        UnknownFieldSet.newBuilder()
            .addField(900, UnknownFieldSet.Field.newBuilder().addVarint(1).build())
            .build();

    assertThatThrownBy(() -> fleet.begin(spec("100", 5).setUnknownFields(later)))
        .hasMessageContaining("the coordinator is too old");
  }

  private static RunSpec.Builder withTargetWait() {
    RunSpec.Builder spec = spec("100", 5);
    spec.getStreamsBuilder(0).getWireBuilder().setTargetWaitS(30);
    return spec;
  }
}
