package io.loadctl.cli.terminal;

import io.loadctl.coordinator.report.Errors;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import java.io.PrintStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Shows a run's snapshots: one line that is redrawn on a terminal, and plain lines in a pipe. */
public final class Progress implements Consumer<RunReport>, AutoCloseable {
  private static final String ERASE_LINE = "\r\033[K";

  // A line that wrapped could not be erased.
  private static final String NO_WRAP = "\033[?7l";
  private static final String WRAP = "\033[?7h";

  private static final long PIPE_PAUSE_NANOS = 2_000_000_000L;

  private final PrintStream out;
  private final boolean redraws;
  private final Set<Event> shownEvents = new HashSet<>();
  private String shown = "";
  private long shownNanos = System.nanoTime();

  Progress(PrintStream out, boolean redraws) {
    this.out = out;
    this.redraws = redraws;
  }

  public static Progress onStandardError() {
    return new Progress(
        System.err, StandardError.isTerminal() && !"dumb".equals(System.getenv("TERM")));
  }

  @Override
  public void accept(RunReport snapshot) {
    for (Event event : snapshot.getEventsList()) {
      // An event that lasts comes again when it has ended.
      if (shownEvents.add(event.toBuilder().clearUntil().clearDetails().build())) {
        out.println(
            (redraws ? ERASE_LINE : "")
                + Figures.clock(event.getT())
                + "  "
                + Figures.printable(event.getText()));
      }
    }
    show(line(snapshot));
  }

  /** For a line that changes many times a second. A pipe gets one every few seconds. */
  public void showOften(String line) {
    if (redraws || System.nanoTime() - shownNanos >= PIPE_PAUSE_NANOS) {
      shownNanos = System.nanoTime();
      show(line);
    }
  }

  private void show(String line) {
    if (!line.isEmpty() && !line.equals(shown)) {
      out.print(redraws ? ERASE_LINE + NO_WRAP + line + WRAP : line + "\n");
      out.flush();
      shown = line;
    }
  }

  @Override
  public void close() {
    if (redraws) {
      out.print(ERASE_LINE);
      out.flush();
    }
  }

  /** How a run is doing; empty once it has ended. */
  public static String line(RunReport run) {
    return switch (RunState.of(run)) {
      case PREPARING -> "preparing " + Figures.count(agents(run), "agent");
      case RUNNING -> running(run);
      case DRAINING -> "draining  " + totals(run) + silent(run);
      default -> "";
    };
  }

  static long agents(RunReport run) {
    return run.getAgentsList().stream()
        .filter(row -> !row.getState().equals("unassigned"))
        .map(AgentRow::getName)
        .distinct()
        .count();
  }

  private static String running(RunReport run) {
    long sending =
        run.getAgentsList().stream()
            .filter(row -> List.of("ready", "sending").contains(row.getState()))
            .count();
    String left =
        run.hasPlannedDurationS()
            ? "  "
                + Figures.clock(
                    Math.ceil(run.getPlannedDurationS() - Math.floor(run.getDurationS())))
                + " left"
            : "";
    return Figures.clock(run.getDurationS())
        + "  "
        + rate(run)
        + totals(run)
        + "  "
        + Figures.count(sending, "agent")
        + silent(run)
        + left;
  }

  private static String silent(RunReport run) {
    List<String> names =
        run.getAgentsList().stream()
            .filter(row -> row.getState().equals("silent"))
            .map(row -> Figures.printable(row.getName()))
            .distinct()
            .toList();
    return names.isEmpty() ? "" : "  " + names.size() + " silent (" + Errors.names(names) + ")";
  }

  /** From the newest interval that every agent has had time to report. */
  private static String rate(RunReport run) {
    int step = Math.max(1, run.getTimelineStepS());
    String rate = "";
    for (TimelineRow row : run.getTimelineList()) {
      if (row.getT() + step + 1 <= run.getDurationS()) {
        rate =
            Figures.rate((double) row.getSent() / step)
                + " of "
                + Figures.rate((double) row.getPlanned() / step)
                + "  ";
      }
    }
    return rate;
  }

  private static String totals(RunReport run) {
    long missed = run.getTotals().getFailed() + run.getTotals().getSkipped();
    long unknown = run.getTotals().getUnknown();
    return "sent "
        + Figures.count(run.getTotals().getSent())
        + (missed > 0 ? "  not sent " + Figures.count(missed) : "")
        + (unknown > 0 ? "  unknown " + Figures.count(unknown) : "")
        + (run.getDelivery().hasReceived()
            ? "  received "
                + Figures.count(run.getDelivery().getReceived())
                + (run.getDelivery().hasPlace() ? " at " + run.getDelivery().getPlace() : "")
            : "")
        + LiveTable.inOneLine(run);
  }
}
