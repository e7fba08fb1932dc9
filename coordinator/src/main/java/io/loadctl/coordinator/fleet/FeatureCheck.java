package io.loadctl.coordinator.fleet;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.report.Errors;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.message.StampChoice;
import io.loadctl.traffic.spec.Features;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Refuses a run that needs what one of its processes cannot do. Refusals are FAILED_PRECONDITION.
 */
public final class FeatureCheck {
  private FeatureCheck() {}

  public static void requireOfCoordinator(RunSpec spec, Collection<String> announced) {
    Optional<String> lacking = Features.lacking(Features.neededByCoordinator(spec), announced);
    if (lacking.isPresent()) {
      throw refusal("the coordinator is too old for " + lacking.get() + "; upgrade it");
    }
  }

  /** The spec without the second stamp, if it is only wanted and one of the processes lacks it. */
  public static RunSpec fit(
      RunSpec spec, Collection<AgentSession> agents, List<ObserverHello> sinks) {
    boolean lacks =
        Stream.concat(
                agents.stream()
                    .filter(agent -> agent.matches(spec.getSelectMap()))
                    .map(agent -> agent.hello().getFeaturesList()),
                sinks.stream().map(ObserverHello::getFeaturesList))
            .anyMatch(Features::lacksSecondStamp);
    return lacks ? StampChoice.withoutWanted(spec) : spec;
  }

  /**
   * The agents that can do the run. Others that match it are left out if enough remain and the run
   * did not ask for all.
   */
  public static List<AgentSession> capable(RunSpec spec, Collection<AgentSession> agents) {
    Set<String> needed = Features.neededByAgents(spec);
    List<AgentSession> capable = new ArrayList<>();
    Map<String, List<String>> tooOld = new TreeMap<>();
    int matching = 0;
    for (AgentSession agent : agents) {
      Optional<String> lacking = Features.lacking(needed, agent.hello().getFeaturesList());
      boolean matches = agent.matches(spec.getSelectMap());
      if (matches && lacking.isPresent()) {
        tooOld.computeIfAbsent(lacking.get(), unused -> new ArrayList<>()).add(agent.name());
      } else {
        capable.add(agent);
        matching += matches ? 1 : 0;
      }
    }
    if (!tooOld.isEmpty() && (spec.getAllAgents() || matching < spec.getAgents())) {
      throw refusal(sentence("agent", tooOld) + ", or --select other agents");
    }
    return capable;
  }

  /** The joined sinks that would observe this run. A client looks for itself wherever it can. */
  public static List<ObserverHello> sinksOf(
      RunSpec spec, boolean attached, List<ObserverHello> joined) {
    boolean any =
        spec.getVerifyList().stream()
            .map(entry -> Place.parse(entry).traits().runsIn())
            .anyMatch(
                where ->
                    where == PlaceTraits.RunsIn.SINKS
                        || (where == PlaceTraits.RunsIn.CLIENT_OR_SINKS && !attached));
    return any ? joined : List.of();
  }

  /** Every sink gets messages under {@code --verify fleet}. For other places one is enough. */
  public static void requireOfSinks(RunSpec spec, List<ObserverHello> sinks) {
    Set<String> needed = Features.neededBySinks(spec);
    Map<String, List<String>> tooOld = new TreeMap<>();
    for (ObserverHello sink : sinks) {
      Features.lacking(needed, sink.getFeaturesList())
          .ifPresent(
              lacking ->
                  tooOld.computeIfAbsent(lacking, unused -> new ArrayList<>()).add(sink.getName()));
    }
    boolean needsAll =
        spec.getVerifyList().stream()
            .anyMatch(entry -> Place.parse(entry).traits().runsIn() == PlaceTraits.RunsIn.SINKS);
    boolean noneCan = tooOld.values().stream().mapToInt(List::size).sum() == sinks.size();
    if (!tooOld.isEmpty() && (needsAll || noneCan)) {
      throw refusal(sentence("sink", tooOld));
    }
  }

  private static String sentence(String kind, Map<String, List<String>> namesByLack) {
    List<String> parts = new ArrayList<>();
    namesByLack.forEach(
        (lacking, names) -> {
          String who = Errors.names(names.stream().sorted(Names.ORDER).toList());
          parts.add(
              kind
                  + (names.size() == 1 ? " " + who + " is" : "s " + who + " are")
                  + " too old for "
                  + lacking);
        });
    boolean one = namesByLack.values().stream().mapToInt(List::size).sum() == 1;
    return String.join("; ", parts) + (one ? "; upgrade it" : "; upgrade them");
  }

  private static StatusRuntimeException refusal(String reason) {
    return Status.FAILED_PRECONDITION.withDescription(reason).asRuntimeException();
  }
}
