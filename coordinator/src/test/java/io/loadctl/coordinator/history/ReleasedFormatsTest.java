package io.loadctl.coordinator.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ScheduleRecord;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a release wrote opens whole in every later one. Never write these files again. */
class ReleasedFormatsTest {
  @Test
  void aHistoryAndAReportOfFormat1OpenWhole(@TempDir Path directory) throws IOException {
    Files.write(directory.resolve("history.db"), fixture("format-1/history.db"));
    RunReport printed =
        ProtoJson.read(new String(fixture("format-1/report.json"), UTF_8), RunReport.newBuilder())
            .build();
    Instant then = Instant.parse(printed.getStartedAt());

    try (History history = new History(directory, () -> then)) {
      assertThat(history.find("nightly")).contains(printed);
      assertThat(printed.getDelivery().getReceived()).isEqualTo(1000);
      assertThat(printed.getPrioritiesMap()).containsEntry("auth.err", 250L);

      ScheduleRecord nightly = ScheduleRecord.parseFrom(history.schedules().get("nightly"));
      assertThat(nightly.getPaused()).isTrue();
      assertThat(nightly.getSchedule().getCron()).isEqualTo("0 2 * * *");
      assertThat(nightly.getSchedule().getZone()).isEqualTo("Europe/Berlin");
      assertThat(nightly.getSchedule().getSpec().getThresholdsList()).containsExactly("p99<5s");
      assertThat(nightly.getFirings(0).getRunId()).isEqualTo(printed.getId());
      assertThat(ScheduleRecord.parseFrom(history.schedules().get("removed")).hasSchedule())
          .isFalse();
    }
  }

  @Test
  void aReportThatNamesItsKindOfStampOpens() throws IOException {
    String json =
        """
        {"spec": {"streams": [{"content": {"second_stamp": "wanted", "preset": "sshd"}}]}}
        """;

    RunReport report = ProtoJson.read(json, RunReport.newBuilder()).build();

    assertThat(report.getSpec().getStreams(0).getContent().getPreset()).isEqualTo("sshd");
  }

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = ReleasedFormatsTest.class.getResourceAsStream(name)) {
      return in.readAllBytes();
    }
  }
}
