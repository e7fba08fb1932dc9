package io.loadctl.coordinator.schedule;

import static io.loadctl.coordinator.compare.Comparisons.figure;
import static io.loadctl.coordinator.report.Phrases.count;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.RunReport;
import java.util.Optional;
import java.util.StringJoiner;

/** A firing's outcome as one line for a chat channel. */
final class WebhookText {
  private WebhookText() {}

  /** The link may be empty. */
  static String of(String schedule, Firing firing, Optional<RunReport> report, String link) {
    return "loadctl schedule %s %s: %s"
            .formatted(schedule, firing.getOutcome(), asText(firing.getDetail()))
        + report
            .filter(run -> run.getTotals().getPlanned() > 0)
            .map(WebhookText::figures)
            .orElse("")
        + (link.isEmpty() ? "" : " " + link);
  }

  /**
   * A verdict quotes servers. Chat services read {@code <!channel>}, {@code @all} and {@code
   * [text](url)} as markup, so those are escaped, or broken by a space without width.
   */
  private static String asText(String detail) {
    return detail
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("@", "@\u200b")
        .replace("](", "]\u200b(");
  }

  private static String figures(RunReport run) {
    StringJoiner text = new StringJoiner(", ", " (", ")");
    text.add(
        count(run.getTotals().getSent()) + " sent at " + figure(run.getTotals().getRate(), "/s"));
    Delivery seen = run.getDelivery();
    if (seen.hasLost()) {
      text.add(count(seen.getLost()) + " lost");
    }
    if (seen.hasUnwanted()) {
      text.add(count(seen.getUnwanted()) + " unwanted");
    }
    if (seen.hasDuplicates()) {
      text.add(count(seen.getDuplicates(), "duplicate"));
    }
    if (seen.hasLatencyMs()) {
      text.add("p99 " + figure(seen.getLatencyMs().getP99(), "ms"));
    }
    return text.toString();
  }
}
