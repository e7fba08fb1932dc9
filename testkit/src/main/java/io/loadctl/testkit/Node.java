package io.loadctl.testkit;

import java.util.Map;

/** A coordinator or agent of a {@link Fleet}, through all its restarts. */
public final class Node implements AutoCloseable {
  final Network.Host host;
  private final String name;
  private final int port;
  private final int httpPort;
  private final ProcessBuilder command;
  private Child process;
  private String earlierLog = "";
  private boolean closed;

  Node(String name, Network.Host host, int port, int httpPort, ProcessBuilder command) {
    this.name = name;
    this.host = host;
    this.port = port;
    this.httpPort = httpPort;
    this.command = host.place(command);
    this.process = Child.start(this.command);
  }

  public String name() {
    return name;
  }

  /** A coordinator's {@code --listen}. */
  public String address() {
    return host.address() + ":" + port;
  }

  /** A coordinator's {@code --http}, as a URL without a path. */
  public String http() {
    return "http://" + host.address() + ":" + httpPort;
  }

  public Child process() {
    return process;
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Sends a signal by name, such as {@code TERM} or {@code STOP}. */
  public void signal(String signal) {
    process.signal(signal);
  }

  /** As {@code kill -9}, and waits for the end. */
  public void kill() {
    if (!closed) {
      earlierLog += process.err();
      closed = true;
      process.close();
    }
  }

  /** Kills it if it lives, and starts it with the same flags, ports and disk. */
  public void restart() {
    kill();
    process = Child.start(command);
    closed = false;
  }

  /** Restarts it with these variables changed. */
  public void restartWith(Map<String, String> variables) {
    command.environment().putAll(variables);
    restart();
  }

  /** What all of its processes have logged. */
  public String log() {
    return earlierLog + (closed ? "" : process.err());
  }

  String output() {
    return closed ? "" : process.out();
  }

  /** The term in which this coordinator says that it leads, or 0. */
  long term() {
    String log = isAlive() ? process.err() : "";
    String took = "now leads (term ";
    int at = log.lastIndexOf(took);
    return at <= log.lastIndexOf("no longer leads")
        ? 0
        : Long.parseLong(log.substring(at + took.length(), log.indexOf(')', at)));
  }

  @Override
  public void close() {
    kill();
  }
}
