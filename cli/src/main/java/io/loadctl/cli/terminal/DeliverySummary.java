package io.loadctl.cli.terminal;

import static io.loadctl.cli.terminal.Figures.count;

import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.coordinator.report.OutageWording;
import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.RunReport;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** The lines of a summary on what came out at the far end. */
final class DeliverySummary {
  private DeliverySummary() {}

  static void write(SummaryLines lines, RunReport report) {
    Delivery delivery = report.getDelivery();
    long sent = GoodMessages.of(report.getTotals()).getSent();
    String good = delivery.getMalformedCount() > 0 ? "good messages: " : "";
    if (PlaceRows.areShown(report)) {
      PlaceRows.of(report).forEach(place -> place(lines, place, good, sent));
    } else if (delivery.hasReceived()) {
      lines.figure("received", delivery.getReceived(), good + findings(delivery, sent));
      parts(lines, delivery);
    }
    if (delivery.hasObservedAfterS()) {
      lines.labelled(
          "waited",
          Figures.millis(delivery.getObservedAfterS() * 1e3)
              + " for duplicates after all had arrived");
    }

    lines.list(
        "outage",
        delivery.getOutagesList(),
        delivery.getOutageCount(),
        outage -> "at " + OutageWording.beginning(outage) + " " + OutageWording.sentence(outage));
    lines.list(
        "missing",
        delivery.getMissingList(),
        delivery.getMissingRanges(),
        range ->
            missing(range, delivery.getStreamsCount() > 1)
                + (delivery.getObserversCount() > 0
                    ? " (at " + PlaceRows.name(delivery) + ")"
                    : ""));
    if (delivery.hasLatencyMs()) {
      double uncertainty = delivery.getClockUncertaintyMs();
      String clocks = uncertainty > 0 ? "   (clocks +/- " + Figures.millis(uncertainty) + ")" : "";
      lines.labelled("latency", SummaryLines.percentiles(delivery.getLatencyMs()) + clocks);
    }
    if (delivery.hasPipelineLatencyMs()) {
      double poll = delivery.getPollIntervalMs();
      String polls = poll > 0 ? "; polls up to " + Figures.millis(poll) + " apart" : "";
      lines.labelled(
          "pipeline",
          SummaryLines.percentiles(delivery.getPipelineLatencyMs())
              + "   (from sending"
              + polls
              + ")");
    }
    if (delivery.hasObserverDelayMs()) {
      lines.labelled(
          "observer",
          SummaryLines.percentiles(delivery.getObserverDelayMs())
              + "   (at most this is loadctl's own backlog)");
    }
    delivery.getNotesList().forEach(note -> lines.labelled("note", note));
  }

  private static void place(SummaryLines lines, Delivery place, String good, long sent) {
    String at =
        "at " + PlaceRows.name(place) + (place.hasExpect() ? " (" + place.getExpect() + ")" : "");
    if (place.hasReceived()) {
      lines.figure(
          "received",
          place.getReceived(),
          at + ": " + good + findings(place, PlaceRows.expected(place, sent)));
      parts(lines, place);
    } else {
      lines.labelled("received", at + ": not known");
    }
  }

  private static String findings(Delivery delivery, long sent) {
    List<String> findings = new ArrayList<>();
    if (delivery.hasLost()) {
      String none = delivery.getUnaccounted() == 0 ? "none lost" : "all that count as sent";
      findings.add(delivery.getLost() == 0 ? none : lost(delivery.getLost(), sent));
    }
    if (delivery.hasExpect() && delivery.hasUnwanted()) {
      findings.add(
          (delivery.getUnwanted() == 0 ? "none" : count(delivery.getUnwanted())) + " unwanted");
    }
    if (delivery.hasDuplicates()) {
      long duplicates = delivery.getDuplicates();
      findings.add(duplicates == 0 ? "no duplicates" : count(duplicates, "duplicate"));
    }
    mention(findings, delivery.getUnconfirmed(), "unconfirmed");
    mention(findings, delivery.getUnaccounted(), "unknown and not seen");
    mention(findings, delivery.getReordered(), "reordered");
    mention(findings, delivery.getCorrupt(), "corrupt");
    mention(findings, delivery.getForbidden(), "forbidden");
    mention(findings, delivery.getUnmatched(), "unmatched");
    mention(findings, delivery.getNotJudged(), "whose text could not be checked");
    mention(findings, delivery.getUnexpected(), "more that count as failed or unknown");
    return String.join(", ", findings);
  }

  private static void parts(SummaryLines lines, Delivery place) {
    parts(lines, place.getStreamsList(), "stream ");
    parts(lines, place.getPrioritiesMap().values(), "");
  }

  /** Only those that lost something or were unwanted, most first. */
  private static void parts(SummaryLines lines, Collection<DeliveryPart> all, String kind) {
    List<DeliveryPart> losing =
        all.stream()
            .filter(part -> all.size() > 1 && part.getLost() + part.getUnwanted() > 0)
            .sorted(
                Comparator.<DeliveryPart>comparingLong(part -> part.getLost() + part.getUnwanted())
                    .reversed())
            .toList();
    lines.list(
        "  of",
        losing,
        losing.size(),
        part -> lines.aligned(part.getReceived(), kind + part.getName() + ": " + faults(part)));
  }

  private static String faults(DeliveryPart part) {
    List<String> faults = new ArrayList<>();
    if (part.getLost() > 0) {
      faults.add(lost(part.getLost(), part.hasExpected() ? part.getExpected() : part.getSent()));
    }
    mention(faults, part.getUnwanted(), "unwanted");
    return String.join(", ", faults);
  }

  private static String lost(long lost, long sent) {
    return count(lost) + " lost (" + Figures.percent(lost, sent) + ")";
  }

  private static String missing(MissingRange range, boolean namesStream) {
    return count(range.getCount())
        + (namesStream && range.hasStream() ? " of stream " + range.getStream() : "")
        + " from "
        + range.getAgent()
        + (range.hasFile() ? " in " + range.getFile() : "")
        + " at "
        + Figures.clock(range.getFromS())
        + (range.getAtDisconnect() ? ", at a disconnect" : "");
  }

  static void mention(List<String> findings, long count, String what) {
    if (count > 0) {
      findings.add(count(count) + " " + what);
    }
  }
}
