package io.loadctl.traffic.delivery;

import java.util.List;

/**
 * All that the coordinator needs to know about a kind of place.
 *
 * @param kind the name by which a sink says that it can open such a place
 * @param single only one observer may look there, since a second would see every message again
 * @param hasArrivalTimes the observer sees each message as it arrives, and so knows its latency;
 *     otherwise latency is measured on markers that are sent during the run
 * @param showsOutages a long pause between arrivals means that the pipeline stood still
 * @param countsLive the observer reads stamps during the run; otherwise it reads them all after the
 *     last message was sent, so that another observer can take its place at any time
 * @param keepsOrder the messages of one connection are seen in the order in which they arrived
 * @param wiringHint what to check when no marker comes
 */
public record PlaceTraits(
    String kind,
    RunsIn runsIn,
    boolean single,
    boolean hasArrivalTimes,
    boolean showsOutages,
    boolean countsLive,
    boolean keepsOrder,
    String wiringHint) {
  /** The processes that can look at a place. */
  public enum RunsIn {
    CLIENT,
    SINKS,
    /** The client if the run has one, and joined sinks for a detached or scheduled run. */
    CLIENT_OR_SINKS
  }

  static final String CHECK_FORWARDING = "check that the target passes its messages on to there";

  /** Whether a sink that announces these kinds can look here. */
  public boolean isAmong(List<String> announcedKinds) {
    return kind.equals(Place.FLEET) || announcedKinds.contains(kind);
  }

  /** What a sink needs, beyond joining, to look here. */
  public String sinkOptions() {
    return kind.equals(Place.File.KIND) ? "--allow-read PATH" : "--listen URL";
  }

  /** A place whose observers each see their own messages, one by one as they arrive. */
  static PlaceTraits ofArrivals(String kind, RunsIn runsIn, String wiringHint) {
    return new PlaceTraits(kind, runsIn, false, true, true, true, true, wiringHint);
  }

  /** A server that keeps messages and answers queries. */
  public static PlaceTraits ofStore(String kind, String wiringHint) {
    return new PlaceTraits(
        kind, RunsIn.CLIENT_OR_SINKS, true, false, false, false, false, wiringHint);
  }

  /** A server whose records are read as they come, and that keeps no order between its parts. */
  public static PlaceTraits ofStream(String kind, String wiringHint) {
    return new PlaceTraits(kind, RunsIn.CLIENT_OR_SINKS, true, true, true, true, false, wiringHint);
  }

  /**
   * A server that gets whole files. A shipper uploads one when it is full, and the last one when a
   * timer ends, so a long pause is no outage.
   */
  public static PlaceTraits ofUploads(String kind, String wiringHint) {
    return new PlaceTraits(
        kind, RunsIn.CLIENT_OR_SINKS, true, true, false, true, false, wiringHint);
  }
}
