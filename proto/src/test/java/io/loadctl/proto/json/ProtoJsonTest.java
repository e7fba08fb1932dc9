package io.loadctl.proto.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ProtoJsonTest {
  private static final RunReport REPORT =
      RunReport.newBuilder()
          .setVerdict("a \"quoted\"\nline")
          .setSpec(RunSpec.newBuilder().setSeed(0).putSelect("zone", "a"))
          .setTotals(Totals.newBuilder().setSent(1L << 40).setRate(2e7))
          .setDelivery(Delivery.newBuilder().setLost(0))
          .addTimeline(TimelineRow.newBuilder().setT(3))
          .putPriorities("mail.info", 7)
          .build();

  @Test
  void countsAreNumbersZerosAreWrittenAndWhatIsUnknownIsAbsent() {
    assertThat(ProtoJson.writeCompact(REPORT))
        .contains(
            "\"sent\":1099511627776,\"failed\":0",
            "\"rate\":20000000",
            "\"lost\":0",
            "\"events\":[]")
        .contains("\"spec\":{\"select\":{\"zone\":\"a\"},\"seed\":0}")
        .doesNotContain("received");
  }

  @Test
  void whatWasWrittenReadsBackAlsoWithNamesFromALaterRelease() throws IOException {
    String later = ProtoJson.write(REPORT).replaceFirst("\\{", "{\"new\": {\"id\": [1]},");
    assertThat(ProtoJson.read(later, RunReport.newBuilder()).build()).isEqualTo(REPORT);
  }

  @Test
  void aWrongValueNamesItsLine() {
    assertThatThrownBy(() -> ProtoJson.read("{\n\"totals\": 4}", RunReport.newBuilder()))
        .hasMessage("line 2: expected an object");
  }
}
