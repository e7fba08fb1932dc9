package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.AllowList;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.traffic.input.FileSource;

/** What an agent gives each of its holders. */
public record HolderContext(
    String agentName,
    AllowList allowed,
    FileSource files,
    FleetClock clock,
    Environment environment) {}
