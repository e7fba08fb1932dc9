package io.loadctl.coordinator.leader;

import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.coordinator.fleet.Names;
import io.loadctl.coordinator.fleet.Registry;
import io.loadctl.coordinator.fleet.Selection;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.run.Run;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.profile.Profiles;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** All agents and all runs together: who has room for what. For the leader's thread. */
final class FleetState {
  final Registry registry = new Registry();
  private final Map<String, LiveRun> runs = new LinkedHashMap<>();
  private final double maxRate;

  FleetState(double maxRate) {
    this.maxRate = maxRate;
  }

  void add(LiveRun live) {
    runs.put(live.run.id(), live);
  }

  void remove(LiveRun live) {
    runs.remove(live.run.id());
  }

  /** Oldest first. */
  Collection<LiveRun> runs() {
    return runs.values();
  }

  Optional<LiveRun> byId(String id) {
    return Optional.ofNullable(runs.get(id));
  }

  /** By id, by name, or {@code latest}. */
  Optional<LiveRun> find(String ref) {
    return byId(ref)
        .or(
            () ->
                runs().stream()
                    .filter(live -> ref.equals("latest") || live.run.spec().getName().equals(ref))
                    .reduce((older, newer) -> newer));
  }

  /** The agents for a new run, or a refusal. */
  List<AgentSession> choose(RunSpec spec, Plan plan) {
    List<AgentSession> chosen =
        Selection.choose(spec, plan, registry.all().stream().map(s -> candidate(s, "")).toList());
    requireRoom(plan.rateOn(chosen.size()), "");
    return chosen;
  }

  /** Refuses a new rate for which the agents or the coordinator have no room. */
  void checkChange(Run run, String rate) {
    double messages = Profiles.checkChange(run.spec(), rate);
    List<Selection.Candidate> agents =
        run.members().stream()
            .flatMap(member -> registry.find(member.incarnation()).stream())
            .map(session -> candidate(session, run.id()))
            .toList();
    boolean shared = run.plan().isAnyShared();
    if (agents.size() == run.members().size()) {
      Selection.requireRoom(shared ? messages : 0, shared ? 0 : messages, agents);
    }
    requireRoom(shared ? messages : messages * run.members().size(), run.id());
  }

  /** Gives an agent a part in a run that takes all comers, and returns true if it did so. */
  boolean addIfOpen(LiveRun live, AgentSession agent, long now) {
    Run run = live.run;
    if (!run.wants(agent.incarnation()) || !agent.matches(run.spec().getSelectMap())) {
      return false;
    }
    double own = run.plan().ratePerAgent();
    boolean hasRoom =
        own <= spareRate(agent.incarnation(), run.id()) * Selection.SLACK
            && (own == 0
                || Double.isInfinite(maxRate)
                || own + load("") <= maxRate * Selection.SLACK);
    if (hasRoom) {
      run.join(agent.asMember(), now);
    }
    return hasRoom;
  }

  /** What the other runs leave of an agent's limit. One that is away is given nothing more. */
  double spareRate(String incarnation, String runId) {
    Optional<AgentSession> agent = registry.find(incarnation);
    if (agent.isEmpty()) {
      return byId(runId).map(live -> live.run.rateOf(incarnation)).orElse(0.0);
    }
    double limit = agent.get().maxRate();
    return Double.isInfinite(limit)
        ? limit
        : Math.max(0, limit - others(runId).mapToDouble(run -> run.rateOf(incarnation)).sum());
  }

  List<AgentInfo> agents(long now) {
    return registry.all().stream()
        .map(agent -> info(agent, now))
        .sorted(Comparator.comparing(AgentInfo::getName, Names.ORDER))
        .toList();
  }

  private AgentInfo info(AgentSession agent, long now) {
    List<String> ids = runsOf(agent);
    boolean silent = others("").anyMatch(run -> run.isSilent(agent.incarnation(), now));
    String state = agent.isLeaving() ? "leaving" : ids.isEmpty() ? "idle" : "busy";
    return AgentInfo.newBuilder()
        .setName(agent.name())
        .setState(silent ? "silent" : state)
        .putAllLabels(agent.hello().getLabelsMap())
        .setWeight(agent.weight())
        .setMaxRate(agent.hello().getMaxRate())
        .setVersion(agent.hello().getVersion())
        .addAllRuns(ids)
        .setClockOffsetMs(Math.round(agent.clockOffsetNanos() / 1e3) / 1e3)
        .build();
  }

  private List<String> runsOf(AgentSession agent) {
    return others("").filter(run -> run.has(agent.incarnation())).map(Run::id).toList();
  }

  private Selection.Candidate candidate(AgentSession agent, String runId) {
    return new Selection.Candidate(
        agent, runsOf(agent).size(), spareRate(agent.incarnation(), runId));
  }

  private void requireRoom(double rate, String runId) {
    if (Double.isInfinite(maxRate) || rate + load(runId) <= maxRate * Selection.SLACK) {
      return;
    }
    String limit = "the coordinator's --max-rate is " + Selection.perSecond(maxRate);
    String taken =
        load(runId) > 0 ? ", of which other runs take " + Selection.perSecond(load(runId)) : "";
    String need =
        Double.isInfinite(rate)
            ? "the rate max cannot be used here"
            : "the run needs " + Selection.perSecond(rate);
    throw Runs.refusal(need + ": " + limit + taken);
  }

  private double load(String exceptRunId) {
    return others(exceptRunId).mapToDouble(Run::rate).sum();
  }

  private Stream<Run> others(String runId) {
    return runs().stream().map(live -> live.run).filter(run -> !run.id().equals(runId));
  }
}
