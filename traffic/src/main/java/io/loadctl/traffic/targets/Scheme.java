package io.loadctl.traffic.targets;

import java.util.Locale;

/** The kinds of target. */
public enum Scheme {
  TCP(514),
  UDP(514),
  TLS(6514),
  RELP(2514),
  RELP_TLS(2514),
  HTTP(80),
  HTTPS(443),
  UNIX(0),
  UNIXGRAM(0),
  JOURNALD(0),
  FILE(0),
  STDOUT(0);

  private final int defaultPort;

  Scheme(int defaultPort) {
    this.defaultPort = defaultPort;
  }

  /** As it is written in a URL. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '+');
  }

  public int defaultPort() {
    return defaultPort;
  }

  /** Whether it has a host and a port, rather than a place on the agent's own machine. */
  public boolean isNetwork() {
    return defaultPort != 0;
  }

  public boolean usesTls() {
    return this == TLS || this == RELP_TLS || this == HTTPS;
  }
}
