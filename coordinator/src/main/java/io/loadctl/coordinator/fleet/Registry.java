package io.loadctl.coordinator.fleet;

import io.grpc.Status;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The agents that are connected now. For the leader's thread. */
public final class Registry {
  private final Map<String, AgentSession> byName = new HashMap<>();
  private final Map<String, AgentSession> byIncarnation = new HashMap<>();

  /** Registers the session, or closes it if another process has its name. */
  public boolean add(AgentSession session) {
    AgentSession namesake = byName.get(session.name());
    if (namesake != null && !namesake.incarnation().equals(session.incarnation())) {
      String reason =
          "an agent named "
              + session.name()
              + " is connected already; give this one another --name";
      session.line().close(Status.ALREADY_EXISTS.withDescription(reason));
      return false;
    }
    find(session.incarnation()).ifPresent(old -> drop(old, "the agent has opened a newer stream"));
    byName.put(session.name(), session);
    byIncarnation.put(session.incarnation(), session);
    return true;
  }

  public boolean remove(AgentSession session) {
    byIncarnation.remove(session.incarnation(), session);
    return byName.remove(session.name(), session);
  }

  public boolean has(AgentSession session) {
    return session.equals(byName.get(session.name()));
  }

  public Optional<AgentSession> find(String incarnation) {
    return Optional.ofNullable(byIncarnation.get(incarnation));
  }

  public Collection<AgentSession> all() {
    return byName.values();
  }

  /** Frees the names of agents that have said nothing since this instant. */
  public void dropSilentSince(long nanos) {
    all().stream()
        .filter(session -> session.lastContactNanos() < nanos)
        .toList()
        .forEach(session -> drop(session, "no heartbeat came for a whole lease"));
  }

  public void dropAll(String reason) {
    List.copyOf(all()).forEach(session -> drop(session, reason));
  }

  private void drop(AgentSession session, String reason) {
    remove(session);
    session.line().close(Status.UNAVAILABLE.withDescription(reason));
  }
}
