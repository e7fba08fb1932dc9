package io.loadctl.cli.logger;

import java.io.InputStream;
import java.io.PrintStream;

/** The three standard streams. */
record StandardStreams(InputStream in, PrintStream out, PrintStream err) {
  void warn(String octets) {
    echo("logger: " + octets);
  }

  /** Writes a line to standard error in one piece. */
  void echo(String octets) {
    err.writeBytes(Octets.bytes(octets + "\n"));
    err.flush();
  }
}
