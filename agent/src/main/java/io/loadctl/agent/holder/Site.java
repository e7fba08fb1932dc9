package io.loadctl.agent.holder;

import io.loadctl.agent.link.FleetClock;
import io.loadctl.agent.transport.AllowList;
import io.loadctl.traffic.input.FileSource;

/** What an agent gives each of its holders. */
public record Site(
    String agentName,
    AllowList allowed,
    FileSource files,
    FleetClock clock,
    Environment environment) {
  public Site(String agentName, AllowList allowed, FileSource files, FleetClock clock) {
    this(agentName, allowed, files, clock, Environment.PROCESS);
  }
}
