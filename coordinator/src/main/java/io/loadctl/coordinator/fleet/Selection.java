package io.loadctl.coordinator.fleet;

import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.report.Errors;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.RunSpec;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Chooses the agents for a run, and refuses a rate that is beyond their limits. */
public final class Selection {
  /** Sums of rates are inexact, and a limit that is just met must not be refused. */
  public static final double SLACK = 1 + 1e-9;

  /**
   * An agent, and what other runs leave of it.
   *
   * @param spareRate in messages a second; infinite for no limit
   */
  public record Candidate(AgentSession session, int runs, double spareRate) {}

  private Selection() {}

  /** The least busy of the agents that match, in the order of their names. */
  public static List<AgentSession> choose(
      RunSpec spec, Plan plan, Collection<Candidate> connected) {
    Comparator<Candidate> byName = Comparator.comparing(c -> c.session().name(), Names.ORDER);
    List<Candidate> matching =
        connected.stream().filter(c -> c.session().matches(spec.getSelectMap())).toList();
    int needed = spec.getAllAgents() ? Math.max(1, spec.getMinAgents()) : spec.getAgents();
    if (matching.size() < needed) {
      throw tooFew(spec, needed, matching.size(), connected.size());
    }
    int wanted = spec.getAllAgents() ? matching.size() : needed;
    Comparator<Candidate> idlest = Comparator.comparingInt(Candidate::runs).thenComparing(byName);
    List<Candidate> chosen = matching.stream().sorted(idlest).limit(wanted).toList();
    if (!canSend(plan.sharedRate(), plan.ratePerAgent(), chosen)) {
      Comparator<Candidate> roomiest = Comparator.comparingDouble(c -> -c.spareRate());
      chosen = matching.stream().sorted(roomiest.thenComparing(idlest)).limit(wanted).toList();
      requireRoom(plan.sharedRate(), plan.ratePerAgent(), chosen);
    }
    return chosen.stream().sorted(byName).map(Candidate::session).toList();
  }

  /** Refuses rates that these agents' {@code --max-rate} does not leave room for. */
  public static void requireRoom(double shared, double perAgent, List<Candidate> agents) {
    if (canSend(shared, perAgent, agents)) {
      return;
    }
    List<Candidate> limited =
        agents.stream().filter(agent -> Double.isFinite(agent.spareRate())).toList();
    String names =
        Errors.names(limited.stream().map(agent -> withPolicy(agent.session())).toList());
    if (Double.isInfinite(shared + perAgent)) {
      throw Runs.refusal(
          "the rate max cannot be used on agents with a --max-rate ("
              + names
              + "); give a number, or --select other agents");
    }
    boolean each = limited.stream().anyMatch(agent -> agent.spareRate() * SLACK < perAgent);
    double room =
        each
            ? limited.stream().mapToDouble(Candidate::spareRate).min().orElse(0)
            : limited.stream().mapToDouble(Candidate::spareRate).sum();
    throw Runs.refusal(
        "the run needs "
            + perSecond(each ? perAgent : shared + perAgent * agents.size())
            + (each ? " of each agent" : "")
            + ", but the agents' --max-rate leaves room for "
            + perSecond(room)
            + " ("
            + names
            + ")");
  }

  private static String withPolicy(AgentSession agent) {
    String source = agent.hello().getMaxRateSource();
    return agent.name() + (source.isEmpty() ? "" : ", by max-rate in " + source);
  }

  private static boolean canSend(double shared, double perAgent, List<Candidate> agents) {
    if (Double.isInfinite(shared + perAgent)) {
      return agents.stream().allMatch(agent -> Double.isInfinite(agent.spareRate()));
    }
    return agents.stream().allMatch(agent -> agent.spareRate() * SLACK >= perAgent)
        && agents.stream().mapToDouble(agent -> agent.spareRate() * SLACK - perAgent).sum()
            >= shared;
  }

  private static StatusRuntimeException tooFew(RunSpec spec, int needed, int matching, int all) {
    String need = "the run needs " + (needed == 1 ? "1 agent" : needed + " agents");
    if (all == 0) {
      return Runs.refusal(
          need + ", but none is connected; start one with loadctl agent --coordinator");
    }
    if (spec.getSelectCount() == 0) {
      return Runs.refusal(
          need + ", but only " + matching + (matching == 1 ? " is" : " are") + " there");
    }
    String labels =
        new TreeMap<>(spec.getSelectMap())
            .entrySet().stream().map(Object::toString).collect(Collectors.joining(", "));
    return Runs.refusal(
        need + " with " + labels + ", and found " + matching + " among the " + all + " connected");
  }

  /** Such as {@code 200,000/s}. */
  public static String perSecond(double rate) {
    return String.format(Locale.ROOT, rate == Math.rint(rate) ? "%,.0f/s" : "%,.2f/s", rate);
  }
}
