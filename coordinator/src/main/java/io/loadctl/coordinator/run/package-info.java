/**
 * A run's life as a plain state machine: reports and a clock in, assignments out. It has no
 * threads, sockets or disk, so that fault schedules can run against it.
 */
package io.loadctl.coordinator.run;
