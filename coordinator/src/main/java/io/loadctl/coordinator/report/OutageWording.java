package io.loadctl.coordinator.report;

import static io.loadctl.coordinator.report.Phrases.count;
import static io.loadctl.coordinator.report.Phrases.seconds;

import io.loadctl.proto.v1.Outage;

/** Says what happened in an outage. */
public final class OutageWording {
  private OutageWording() {}

  /** All that is known of it, but for when it began. */
  public static String sentence(Outage outage) {
    String lost =
        !outage.hasLost()
            ? ""
            : outage.getLost() == 0 ? "none lost, " : count(outage.getLost()) + " lost, ";
    String duplicates =
        outage.getDuplicates() == 0 ? "no duplicates" : count(outage.getDuplicates(), "duplicate");
    return silence(outage) + "; " + recovery(outage) + "; " + lost + duplicates;
  }

  /** The last arrival comes just before a fault, so 9.998 s reads as 0:10. */
  public static String beginning(Outage outage) {
    return Phrases.clock(Math.rint(outage.getT()));
  }

  public static String silence(Outage outage) {
    return "nothing arrived for " + seconds(outage.getSilenceS());
  }

  public static String recovery(Outage outage) {
    if (!outage.hasCatchUpS()) {
      return "messages did not begin to arrive again";
    }
    return outage.getPeakBacklog() == 0
        ? "there was no backlog to catch up on"
        : "a backlog of "
            + count(outage.getPeakBacklog())
            + " took "
            + seconds(outage.getCatchUpS())
            + " to catch up";
  }
}
