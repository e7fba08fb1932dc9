package io.loadctl.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;

/**
 * Network namespaces on one bridge, which lies in a namespace of its own, the hub. The machine's
 * network is never touched, and nothing outlives the processes that hold the namespaces.
 */
final class Network implements AutoCloseable {
  private static final String SUBNET = "10.77.0.";

  private final List<Child> processes = new ArrayList<>();
  private final Host hub;

  /** Where a process runs. {@code enter} goes before its command. */
  record Host(String address, List<String> enter) {
    static final Host LOOPBACK = new Host("127.0.0.1", List.of());

    ProcessBuilder place(ProcessBuilder command) {
      List<String> words = new ArrayList<>(enter);
      words.addAll(command.command());
      return command.command(words);
    }

    /** Silently drops all that this host and those exchange. */
    void block(List<String> addresses) {
      String set = "{ " + String.join(", ", addresses) + " }";
      shell(
          """
          nft -f - <<END
          table ip cut {
            chain input { type filter hook input priority 0; ip saddr %s drop; }
            chain postrouting { type filter hook postrouting priority 0; ip daddr %s drop; }
          }
          END
          """
              .formatted(set, set));
    }

    void unblock() {
      shell("nft flush ruleset");
    }

    private void shell(String script) {
      if (enter.isEmpty()) {
        throw new IllegalStateException("only a fleet in namespaces can be partitioned");
      }
      Child.Result result =
          Child.run(
              place(new ProcessBuilder("sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin\n" + script)));
      assertEquals(0, result.exit(), result.err());
    }
  }

  Network() {
    Programs.requireRoot("make network namespaces");
    List.of("unshare", "nsenter", "ip", "nft").forEach(Programs::require);
    hub = namespace();
    hub.shell(
        """
        ip link set lo up
        ip link add hub type bridge
        ip address add %s/24 dev hub
        ip link set hub up
        """
            .formatted(hub.address()));
  }

  Host hub() {
    return hub;
  }

  synchronized Host addHost() {
    Host host = namespace();
    hub.shell(
        """
        ip link add port%1$d type veth peer name eth0 netns %2$d
        ip link set port%1$d master hub up
        """
            .formatted(processes.size(), processes.get(processes.size() - 1).pid()));
    host.shell(
        "ip link set lo up; ip address add %s/24 dev eth0; ip link set eth0 up"
            .formatted(host.address()));
    return host;
  }

  private Host namespace() {
    String unshare = Programs.require("unshare").toString();
    Child process = Child.start(List.of(unshare, "--net", "sh", "-c", "echo made; exec cat"));
    processes.add(process);
    process.awaitOutput("made");
    String nsenter = Programs.require("nsenter").toString();
    return new Host(
        SUBNET + processes.size(), List.of(nsenter, "--net=/proc/" + process.pid() + "/ns/net"));
  }

  @Override
  public void close() {
    processes.forEach(Child::close);
  }
}
