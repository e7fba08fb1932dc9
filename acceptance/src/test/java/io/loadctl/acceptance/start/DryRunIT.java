package io.loadctl.acceptance.start;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Receiver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DryRunIT {
  @TempDir Path home;

  @Test
  void itRefusesWhatTheRunWouldAndLeavesNothingBehind() throws IOException {
    Files.writeString(
        home.resolve("real.log"), "2026-01-01T00:00:00Z alice\n2026-01-01T00:00:01Z bob\n");
    try (Receiver allowed = Receiver.tcp();
        Receiver forbidden = Receiver.tcp();
        Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").ready()) {
      String schedule = "schedule add a --replace --cron @yearly --agents 1 --target ";
      Child.Result early = fleet.run(schedule + forbidden.url());
      assertThat(early.out()).as("before any agent has joined: " + early).startsWith("scheduled a");

      fleet.agent("--allow-target 127.0.0.1:" + allowed.port());
      fleet.ready();
      String replay = " --dry-run --replay real.log --timing original --framing lf";
      assertThat(fleet.run("start --agents 1 --target " + allowed.url() + replay).out())
          .contains("messages  2");
      assertThat(fleet.run(schedule + allowed.url() + replay).out()).startsWith("would schedule");
      assertThat(home.resolve("coordinator-1/files").toFile().list()).isNullOrEmpty();

      Child.Result refused = fleet.run("start --dry-run --agents 1 --target " + forbidden.url());
      assertThat(refused.err()).contains("--allow-target does not list", "(agent-1)");
      assertThat(refused.exit()).isEqualTo(1);
      Child.Result warned = fleet.run(schedule + forbidden.url());
      assertThat(warned.err()).startsWith("warning: ").contains("--allow-target does not list");
      assertThat(warned.exit()).isZero();
      assertThat(allowed.perConnection()).isEmpty();
      assertThat(forbidden.perConnection()).isEmpty();
    }
  }

  @Test
  void itRefusesMoreAgentsThanOneProcessHolds() {
    Child.Result result = new Loadctl(home).line("start --dry-run --agents 50000");

    assertThat(result.err()).contains("at most 5,000");
    assertThat(result.exit()).isEqualTo(2);
  }
}
