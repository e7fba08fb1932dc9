package io.loadctl.cli.probe;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.proto.Versions;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.stamp.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/**
 * What became of one marker.
 *
 * @param elapsed from sending it until it was found or given up
 * @param error why it could not be sent or looked for; otherwise empty
 */
public record Sample(
    String id,
    Instant at,
    Result result,
    Duration elapsed,
    Duration poll,
    int searchErrors,
    String error) {
  public enum Result {
    FOUND,
    MISSING,
    SEARCH_FAILED,
    SEND_FAILED
  }

  /** On average, polling finds a message half an interval after it could have been found. */
  public Duration adjusted() {
    Duration adjusted = elapsed.minus(poll.dividedBy(2));
    return adjusted.isNegative() ? Duration.ZERO : adjusted;
  }

  int exitCode() {
    return switch (result) {
      case FOUND -> ExitCode.PASSED;
      case MISSING -> ExitCode.MISSED;
      case SEARCH_FAILED, SEND_FAILED -> ExitCode.FAILED;
    };
  }

  String text() {
    return switch (result) {
      case FOUND ->
          "found after "
              + Figures.millis(millis(elapsed))
              + " ("
              + Figures.millis(millis(adjusted()))
              + " adjusted for polling every "
              + Durations.format(poll)
              + ")";
      case MISSING ->
          "not found within " + Durations.format(elapsed) + "; its stamp begins with " + word();
      case SEARCH_FAILED, SEND_FAILED -> "error: " + Figures.printable(error);
    };
  }

  public String json() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("format_version", Versions.REPORT_FORMAT)
            .put("at", at.truncatedTo(ChronoUnit.MILLIS).toString())
            .put("stamp", word())
            .put("result", result.name().toLowerCase(Locale.ROOT))
            .put("found", result == Result.FOUND);
    if (result == Result.FOUND) {
      json.put("measured_ms", millis(elapsed)).put("adjusted_ms", millis(adjusted()));
    }
    json.put("poll_interval_ms", millis(poll)).put("search_errors", searchErrors);
    return (error.isEmpty() ? json : json.put("error", error)).toString();
  }

  private String word() {
    return Stamps.markerWord(Stamps.runKey(id));
  }

  private static double millis(Duration duration) {
    return Math.round(duration.toNanos() / 1e3) / 1e3;
  }
}
