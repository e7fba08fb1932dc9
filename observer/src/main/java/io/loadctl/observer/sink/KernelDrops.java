package io.loadctl.observer.sink;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;

/** Linux's count of the datagrams that it dropped for want of room in this process's sockets. */
final class KernelDrops {
  private static final int ADDRESS_COLUMN = 1;
  private static final int INODE_COLUMN = 9;
  private static final int DROPS_COLUMN = 12;

  private final Set<String> inodes = new HashSet<>();

  /** Finds the sockets that this process has on these ports. */
  KernelDrops(Set<Integer> ports) {
    if (ports.isEmpty()) {
      return;
    }
    Set<String> own = descriptors();
    for (String[] socket : sockets()) {
      String address = socket[ADDRESS_COLUMN];
      int port = Integer.parseInt(address.substring(address.indexOf(':') + 1), 16);
      if (ports.contains(port) && own.contains("socket:[" + socket[INODE_COLUMN] + "]")) {
        inodes.add(socket[INODE_COLUMN]);
      }
    }
  }

  /** Empty where the system does not tell. */
  OptionalLong count() {
    return inodes.isEmpty()
        ? OptionalLong.empty()
        : sockets().stream()
            .filter(socket -> inodes.contains(socket[INODE_COLUMN]))
            .mapToLong(socket -> Long.parseLong(socket[DROPS_COLUMN]))
            .reduce(Long::sum);
  }

  private static List<String[]> sockets() {
    List<String[]> sockets = new ArrayList<>();
    for (String table : List.of("udp", "udp6")) {
      try {
        Files.readAllLines(Path.of("/proc/self/net", table)).stream()
            .skip(1)
            .map(line -> line.strip().split(" +", -1))
            .filter(columns -> columns.length > DROPS_COLUMN)
            .forEach(sockets::add);
      } catch (IOException absent) {
        // Not Linux, or no IPv6.
      }
    }
    return sockets;
  }

  private static Set<String> descriptors() {
    Set<String> targets = new HashSet<>();
    try (DirectoryStream<Path> links = Files.newDirectoryStream(Path.of("/proc/self/fd"))) {
      for (Path link : links) {
        try {
          targets.add(Files.readSymbolicLink(link).toString());
        } catch (IOException closed) {
          // It was closed since it was listed.
        }
      }
    } catch (IOException absent) {
      // Not Linux.
    }
    return targets;
  }
}
