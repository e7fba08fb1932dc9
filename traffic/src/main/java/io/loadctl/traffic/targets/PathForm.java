package io.loadctl.traffic.targets;

/** What follows the scheme, or the host and port, in a URL. */
public enum PathForm {
  NONE,
  /** A path and a query, which are sent. */
  HTTP,
  /** Several hosts, and then a topic. */
  TOPIC,
  SOCKET,
  FILE,
  /** A folder, and options after a question mark. */
  FOLDER,
  /** Nothing: the target is the agent's own output. */
  OUTPUT
}
