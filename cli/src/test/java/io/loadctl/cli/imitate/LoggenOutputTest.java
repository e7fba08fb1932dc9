package io.loadctl.cli.imitate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated
class LoggenOutputTest {
  @Test
  void theAverageRateIsOverAllTheTimeThatSendingTook() {
    RunReport.Builder report = RunReport.newBuilder().setDurationS(3).setSendingS(4);
    report.getTotalsBuilder().setSent(3000).setBytes(3000 * 256);
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream original = System.err;

    System.setErr(new PrintStream(printed, true, UTF_8));
    try {
      new LoggenOutput().ended(report.build());
    } finally {
      System.setErr(original);
    }

    assertThat(printed.toString(UTF_8)).contains("rate = 750.00 msg/sec, count=3000, time=4,");
  }
}
