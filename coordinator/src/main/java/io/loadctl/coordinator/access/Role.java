package io.loadctl.coordinator.access;

/** What a token lets its holder be. Neither role includes the other. */
public enum Role {
  /** Starts, stops, schedules and reads runs. */
  OPERATOR,
  /** Joins the fleet to send or to observe. */
  AGENT
}
