/**
 * Observing delivery at the far end of a pipeline. A reader (a sink, a file or a store) passes
 * messages to an intake, which keeps a tally of each run's stamps; an observer tells the tallies to
 * the coordinator.
 */
package io.loadctl.observer;
