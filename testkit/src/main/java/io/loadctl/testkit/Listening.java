package io.loadctl.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Asks the kernel whether a port is open: a trial connection would show in the server's counts. */
final class Listening {
  private Listening() {}

  static boolean on(Child server, int port) {
    // The local address, no remote one, and the state: 0A listens for TCP, 07 is bound for UDP.
    Pattern row = Pattern.compile(":%04X 0+:0000 0[A7] ".formatted(port));
    Path tables = Path.of("/proc", Long.toString(server.pid()), "net");
    try {
      return row.matcher(Files.readString(tables.resolve("tcp"))).find()
          || row.matcher(Files.readString(tables.resolve("udp"))).find();
    } catch (IOException ended) {
      return false;
    }
  }
}
