package io.loadctl.coordinator.run;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.TimedMessage;
import java.util.List;
import java.util.OptionalLong;

/**
 * The part that observers take in one run. It lives on the leading coordinator, whose one thread
 * calls it, so no method may block. Instants are nanoseconds on the fleet's clock.
 */
public interface Observation {
  /** Opens the observation of each run. */
  @FunctionalInterface
  interface Source {
    /**
     * Begins or takes over the observation.
     *
     * @param saved what {@link #save} gave on an earlier leader; empty for a new run
     * @param wake has {@link #step} called soon; any thread may run it
     */
    Observation open(String runId, RunSpec spec, ByteString saved, Runnable wake);
  }

  /** How far the run has come. */
  enum Stage {
    /** Agents are compiling and connecting, and can send no marker yet. */
    CONNECTING,
    /** Every agent is ready, and the start waits for {@link Step#proceed}. */
    READY,
    RUNNING,
    /** Every holder has finished or is lost, and the end waits for {@link Step#proceed}. */
    DRAINING
  }

  /**
   * One agent's part in the run.
   *
   * @param lost it never gave a final report, so it may have sent more than its ledger says
   * @param markers how many it has sent to each target
   */
  record Holder(
      int number,
      String agent,
      boolean ended,
      boolean lost,
      int markers,
      long clockUncertaintyNanos,
      SentStamps stamps) {}

  /**
   * The run at one instant.
   *
   * @param stopped someone stopped the run, or it has failed
   * @param holders by their numbers, from 0
   */
  record Progress(
      Stage stage, long nowNanos, OptionalLong startNanos, boolean stopped, List<Holder> holders) {
    /** How many stamped messages the holders have sent. */
    public long sent() {
      return holders.stream().mapToLong(holder -> holder.stamps().count()).sum();
    }
  }

  /**
   * What the observers want of the run.
   *
   * @param proceed it may start (when ready) or end (when draining)
   * @param failure if not empty, the run fails with this sentence
   * @param events sentences for the report, each given once
   */
  record Step(boolean proceed, String failure, List<String> events) {}

  /** Called at each change of stage, after a wake, and about ten times a second. */
  Step step(Progress progress);

  /** Whether the drain is over, so that a message which is sent from now on would not be seen. */
  default boolean hasStoppedLooking() {
    return false;
  }

  /** The number of the last request for markers to this holder, or 0. Asked after each step. */
  int markers(int holder);

  /** Whether streams that begin later than others should send first markers too. */
  default boolean wantsLateMarkers() {
    return false;
  }

  /** Takes how long a holder kept some messages before it sent them. Each is given once. */
  default void onWaits(int holder, List<TimedMessage> waits) {}

  /**
   * Adds the delivery and the timeline's delivery columns to a report that is whole but for those
   * and its verdict. Row {@code i} covers {@code timeline_step_s} seconds from {@code t}, and the
   * last row also whatever came later. Called for every snapshot; {@code last} marks the final one.
   */
  void describe(RunReport.Builder report, Progress progress, boolean last);

  /** What another leader needs beyond what observers will tell it again. Called every second. */
  ByteString save();

  /** The run has ended, or this coordinator no longer leads. */
  void close();
}
