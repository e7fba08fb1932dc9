package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.CollateralLoss;
import io.loadctl.proto.v1.MalformedDelivery;
import io.loadctl.proto.v1.MalformedTotals;
import io.loadctl.proto.v1.RunReport;
import java.util.Collection;
import java.util.Optional;
import java.util.stream.Collectors;

/** The words of a verdict that are about malformed messages. */
final class MalformedWording {
  private MalformedWording() {}

  /** Such as "4,120 good messages were lost, all in requests with a `type-change`". */
  static String loss(long lost, String place, CollateralLoss cause) {
    String kinds =
        cause.getKindsList().stream()
            .map(kind -> ("aeiou".indexOf(kind.charAt(0)) < 0 ? "a `" : "an `") + kind + "`")
            .collect(Collectors.joining(" or "));
    boolean inRequest = cause.getWhere().equals(CollateralFinder.IN_REQUEST);
    String part =
        cause.getCount() < lost
            ? Phrases.count(cause.getCount()) + " of them "
            : lost > 1 ? "all " : "";
    return Phrases.count(lost, "good message")
        + Phrases.were(lost)
        + "lost"
        + place
        + ", "
        + part
        + (!inRequest
            ? "right after "
            : cause.getCount() > 1 ? "in requests with " : "in a request with ")
        + kinds;
  }

  /** Such as "of 1,000 malformed messages, 400 failed and 600 arrived". */
  static Optional<String> remark(RunReport report) {
    Collection<MalformedTotals> kinds = report.getTotals().getMalformedMap().values();
    if (kinds.isEmpty()) {
      return Optional.empty();
    }
    MalformedTotals all = kinds.stream().reduce(MalformedRows::plus).orElseThrow();
    Collection<MalformedDelivery> seen = report.getDelivery().getMalformedMap().values();
    boolean counted = !seen.isEmpty() && seen.stream().allMatch(MalformedDelivery::hasReceived);
    return Optional.of(
        "of "
            + Phrases.count(all.getSent() + all.getFailed() + all.getUnknown(), "malformed message")
            + ", "
            + (all.getFailed() > 0 ? Phrases.count(all.getFailed()) + " failed and " : "")
            + (counted
                ? Phrases.count(seen.stream().mapToLong(MalformedDelivery::getReceived).sum())
                    + " arrived"
                : Phrases.count(all.getSent()) + Phrases.were(all.getSent()) + "sent"));
  }
}
