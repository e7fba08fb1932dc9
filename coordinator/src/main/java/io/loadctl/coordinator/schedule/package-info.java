/**
 * Runs that recur. A schedule is one record in a replicated map, with a copy on every member's
 * disk; the leader notes each due time in that record before it starts the run, whose id follows
 * from the time, so a due time fires once however leadership moves.
 */
package io.loadctl.coordinator.schedule;
