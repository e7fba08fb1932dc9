package io.loadctl.cli.terminal;

import static io.loadctl.cli.terminal.DeliverySummary.mention;
import static io.loadctl.cli.terminal.Figures.count;

import io.loadctl.proto.v1.MalformedDelivery;
import io.loadctl.proto.v1.MalformedTotals;
import io.loadctl.proto.v1.RunReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The lines of a summary on what became of each kind of malformed message. */
final class MalformedSummary {
  private MalformedSummary() {}

  static void write(SummaryLines lines, RunReport report) {
    String label = "malformed";
    for (Map.Entry<String, MalformedTotals> kind :
        new TreeMap<>(report.getTotals().getMalformedMap()).entrySet()) {
      MalformedTotals totals = kind.getValue();
      List<String> findings = new ArrayList<>(List.of(count(totals.getSent()) + " sent"));
      mention(findings, totals.getFailed(), "failed");
      mention(findings, totals.getUnknown(), "unknown");
      MalformedDelivery seen = report.getDelivery().getMalformedMap().get(kind.getKey());
      if (seen != null) {
        findings.add(
            seen.hasReceived() ? count(seen.getReceived()) + " received" : "arrivals not known");
        mention(findings, seen.getChanged(), "changed");
        mention(findings, seen.getForbidden(), "forbidden");
      }
      long all = totals.getSent() + totals.getFailed() + totals.getUnknown();
      lines.figure(label, all, kind.getKey() + ": " + String.join(", ", findings));
      label = "";
    }
  }
}
