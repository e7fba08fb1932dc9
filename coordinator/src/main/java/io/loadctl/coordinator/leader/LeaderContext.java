package io.loadctl.coordinator.leader;

import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.replica.Checkpoints;
import io.loadctl.coordinator.replica.Replica;
import io.loadctl.coordinator.run.Observation;
import java.time.Duration;

/**
 * What a member leads with, in every term.
 *
 * @param maxRate messages a second over all runs; infinite for no limit
 * @param embedded its one client makes a new id for each run, so none is looked up in the history
 */
public record LeaderContext(
    Membership cluster,
    Replica replica,
    Checkpoints checkpoints,
    Observation.Source observers,
    Duration lease,
    double maxRate,
    boolean embedded,
    LeaderThreads threads) {}
