/**
 * The coordinator's side of verifying delivery. It tells observers where to look, merges what they
 * have seen, compares that with what the agents sent, and decides when a run may start and end.
 */
package io.loadctl.coordinator.delivery;
