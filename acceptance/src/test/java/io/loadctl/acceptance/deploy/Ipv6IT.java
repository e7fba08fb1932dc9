package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the chart asks of coordinators whose pods have only IPv6 addresses. */
@Slow
class Ipv6IT {
  @Test
  void threeCoordinatorsFormAClusterAndLeadARun(@TempDir Path home) {
    try (Fleet fleet = Fleet.onIpv6Loopback(home).coordinators(3, "").agents(1).ready();
        Receiver receiver = Receiver.tcp()) {
      fleet.run("start --agents 1 --count 100 --target " + receiver.url());

      receiver.awaitCount(100);
      assertThat(receiver.count()).isEqualTo(100);
    }
  }
}
