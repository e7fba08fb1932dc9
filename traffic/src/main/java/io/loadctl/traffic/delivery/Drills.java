package io.loadctl.traffic.delivery;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a run does to the pipeline on purpose: the faults of its sinks, and its client's commands.
 */
public final class Drills {
  private Drills() {}

  /** When one fault or command begins, counted from the start of the load. */
  public record Start(String flag, Duration time) {}

  public static boolean isDrill(RunSpec spec) {
    return spec.getSinkFaultsCount() + spec.getCommandTimesSCount() > 0;
  }

  private static List<Start> startTimes(RunSpec spec) {
    return Stream.concat(
            SinkFault.parseAll(spec.getSinkFaultsList()).stream()
                .map(fault -> new Start("--sink-fault", fault.from())),
            spec.getCommandTimesSList().stream()
                .map(seconds -> new Start("--at", Durations.ofSeconds(seconds))))
        .toList();
  }

  /** The first that a load of this length does not reach. */
  public static Optional<Start> firstAfter(RunSpec spec, Duration load) {
    return startTimes(spec).stream()
        .filter(start -> start.time().compareTo(load) >= 0)
        .min(Comparator.comparing(Start::time));
  }
}
