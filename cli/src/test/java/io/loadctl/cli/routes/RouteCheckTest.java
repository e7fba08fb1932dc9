package io.loadctl.cli.routes;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.RouteRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.routing.Dialect;
import io.loadctl.traffic.routing.SyslogConf;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RouteCheckTest {
  private static final RunReport SENT =
      RunReport.newBuilder().setPassed(true).putPriorities("mail.info", 3).build();

  @TempDir Path directory;

  @Test
  void onlyNewLinesCountAlsoAcrossARotation() throws IOException {
    append("mail", 7);
    RouteCheck check = check("mail.* DIR/mail\nkern.* DIR/absent\n*.* /dev/null\n*.* @logs");
    append("mail", 2);
    Files.move(directory.resolve("mail"), directory.resolve("mail.1"));
    append("mail", 1);

    RunReport report = check.after(SENT, Duration.ZERO);

    assertThat(report.getPassed()).isTrue();
    assertThat(report.getRoutesList())
        .extracting(RouteRow::hasActual)
        .containsExactly(true, true, false, false);
    assertThat(report.getRoutes(0).getActual()).isEqualTo(3);
    assertThat(report.getThresholds(0).getDetail()).isEqualTo("2 of 2 files as predicted");
  }

  @Test
  void tooFewOrTooManyLinesFailTheRun() throws IOException {
    RouteCheck check = check("mail.* DIR/mail\nkern.* DIR/kern");
    append("mail", 2);
    append("kern", 1);

    RunReport report = check.after(SENT, Duration.ofMillis(1));

    assertThat(report.getPassed()).isFalse();
    assertThat(report.getThresholds(0).getPassed()).isFalse();
    assertThat(report.getVerdict()).endsWith("/mail gained 2 lines, not 3; 2 files differ");
  }

  @Test
  void aCheckThatCouldNotFailIsRefused() {
    assertThatThrownBy(() -> check("*.* @logs")).hasMessageContaining("nothing to compare");
  }

  private RouteCheck check(String rules) {
    String text = rules.replace("DIR", directory.toString());
    return RouteCheck.before(SyslogConf.parse("conf", text, Dialect.RSYSLOG));
  }

  private void append(String file, int lines) throws IOException {
    Files.writeString(directory.resolve(file), "line\n".repeat(lines), CREATE, APPEND);
  }
}
