package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The figures of a run that goes on, against what the target really did. */
class LiveFiguresTest {
  private static final int USER_ERR = 11;

  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = new Simulation(new Random(1), Weather.CALM, 10);
  private boolean dropping = true;
  private long dropped;

  @ParameterizedTest
  @CsvSource({"*.*, 0", "*.err, 0", "*.*, 0.5"})
  void exactlyTheDroppedMessagesAreOverdueAmongRefusalsAndChangesOfLeader(
      String selector, double onlyCounts) {
    fleet.addAgents(3);
    fleet.target.refuses = index -> index % 997 == 0;
    fleet.target.onlyCounts = onlyCounts;
    fleet.target.routes =
        stamp -> {
          boolean wanted = selector.equals("*.*") || stamp.priority() == USER_ERR;
          boolean drops = wanted && dropping && stamp.sequence() % 101 == 50;
          dropped += drops ? 1 : 0;
          return wanted && !drops;
        };
    RunSpec.Builder spec = fleet.verified(spec("300", 600)).setOverdueS(5);
    spec.setVerify(0, "siem=fleet").addExpect("siem=" + selector);
    spec.getStreamsBuilder(0)
        .getContentBuilder()
        .setPattern("(\"#\", seq)")
        .setFormat("rfc3164")
        .setPriority("user.=err;user.=info");
    String id = fleet.begin(spec);

    for (int change = 0; change < 3; change++) {
      fleet.world.pass(12 * SECOND);
      fleet.coordinator.crash(2 * SECOND);
    }
    dropping = false;
    fleet.world.pass(20 * SECOND);

    Delivery delivery = report(id).getDelivery();
    assertThat(delivery.getOverdue()).isEqualTo(dropped).isGreaterThan(30);
    assertThat(delivery.getLive().getLate() + delivery.getLive().getUnconfirmed()).isZero();
    assertThat(delivery.getLive().getReceived())
        .isBetween(delivery.getReceived() - 600, delivery.getReceived());
  }

  @Test
  void aRunReplacesOnlyThoseOfItsName() {
    fleet.addAgents(1);
    String old = fleet.begin(spec("1", 600).setName("canary"));
    String other = fleet.begin(spec("1", 600).setName("soak"));
    fleet.world.pass(SECOND);

    StartRequest.Builder request =
        StartRequest.newBuilder().setSpec(spec("1", 600).setName("canary")).setReplace(true);
    String next = fleet.coordinator.leader().runs().start(request.build()).getRunId();
    fleet.world.pass(3 * SECOND);

    assertThat(report(old).getVerdict()).contains("run " + next + " replaces it");
    assertThat(report(other).getState()).isEqualTo("running");
    assertThat(report(next).getState()).isEqualTo("running");
  }

  private RunReport report(String id) {
    return fleet.coordinator.leader().runs().report(id);
  }
}
