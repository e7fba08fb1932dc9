package io.loadctl.traffic.message;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SecondStamp;
import io.loadctl.proto.v1.StreamSpec;

/** Decides which of the two stamps a stream's messages carry. */
public final class StampChoice {
  /** What the user is told when {@link #withoutWanted} was used. */
  public static final String FALLBACK_NOTE =
      "an agent or sink of an earlier release knows only the first stamp, so the run uses that: it"
          + " ends the text, checks only the last line, and carries no priority";

  private StampChoice() {}

  /** The spec for a fleet in which some process knows only the first stamp. */
  public static RunSpec withoutWanted(RunSpec resolved) {
    RunSpec.Builder spec = resolved.toBuilder();
    for (StreamSpec.Builder stream : spec.getStreamsBuilderList()) {
      if (stream.getContent().getSecondStamp() == SecondStamp.SECOND_STAMP_WANTED) {
        stream.getContentBuilder().clearSecondStamp();
      }
    }
    return spec.build();
  }
}
