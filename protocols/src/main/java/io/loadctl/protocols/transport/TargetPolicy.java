package io.loadctl.protocols.transport;

import io.loadctl.traffic.input.BadInputException;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one policy file says of targets. A deny wins, and what cannot be checked is refused. */
public final class TargetPolicy {
  private final String file;
  private final @Nullable List<Entry> allowed;
  private final List<Entry> denied;

  /** A rule as it is written, and its file and line. */
  public record Line(String where, String text) {}

  private record Entry(Line line, TargetRule rule) {}

  /** With a null {@code allow}, all is allowed that is not denied. */
  public TargetPolicy(String file, @Nullable List<Line> allow, List<Line> deny) {
    this.file = file;
    this.allowed = allow == null ? null : parse(allow);
    this.denied = parse(deny);
  }

  private static List<Entry> parse(List<Line> lines) {
    return lines.stream()
        .map(
            line ->
                new Entry(
                    line,
                    BadInputException.at(
                        line.where, () -> TargetRule.parseWithWildcards(line.text))))
        .toList();
  }

  /**
   * Returns those of a host's addresses that may be used, which is at least one. Rules that name a
   * host are looked up, which may block.
   *
   * @param addresses empty if the host cannot be resolved here; then only wildcards can allow it
   */
  List<InetSocketAddress> filter(String host, int port, List<InetSocketAddress> addresses)
      throws IOException {
    for (Entry entry : denied) {
      if (entry.rule instanceof TargetRule.Wildcard wildcard && wildcard.matches(host, port)) {
        throw denial(entry, host);
      }
    }
    for (Entry entry : denied) {
      if (entry.rule instanceof NetworkRule network) {
        checkNotIn(entry, network, host, addresses);
      }
    }
    if (allowed == null
        || allowed.stream()
            .anyMatch(e -> e.rule instanceof TargetRule.Wildcard w && w.matches(host, port))) {
      return addresses;
    }
    List<InetSocketAddress> kept = new ArrayList<>();
    for (InetSocketAddress address : addresses) {
      if (allowed.stream()
          .anyMatch(e -> e.rule instanceof NetworkRule n && n.allows(address.getAddress(), port))) {
        kept.add(address);
      }
    }
    if (kept.isEmpty()) {
      throw unlisted(
          addresses.isEmpty() ? host + ", which cannot be resolved" : name(host, addresses.get(0)));
    }
    return kept;
  }

  private static void checkNotIn(
      Entry entry, NetworkRule network, String host, List<InetSocketAddress> addresses)
      throws IOException {
    String unresolved = addresses.isEmpty() ? host : network.host();
    try {
      for (InetSocketAddress address : addresses) {
        for (InetAddress reached : reachedThrough(address.getAddress())) {
          if (network.matches(reached, address.getPort())) {
            throw denial(entry, name(host, address));
          }
        }
      }
      if (!addresses.isEmpty()) {
        return;
      }
    } catch (UnknownHostException e) {
      // The same refusal as for a target that has no address.
    }
    throw new IOException(
        "%s: deny-target %s cannot be checked, as %s cannot be resolved; nothing is sent until it can, or the rule is removed"
            .formatted(entry.line.where, entry.line.text, unresolved));
  }

  /** The kernel takes a connection to 0.0.0.0 or :: for one to loopback. */
  private static List<InetAddress> reachedThrough(InetAddress address) {
    return address.isAnyLocalAddress()
        ? List.of(address, NetUtil.LOCALHOST4, NetUtil.LOCALHOST6)
        : List.of(address);
  }

  void check(Path realPath) throws IOException {
    check(realPath.toString(), rule -> rule instanceof TargetRule.Below b && b.holds(realPath));
  }

  void checkOutput() throws IOException {
    check(TargetRule.STDOUT, rule -> rule instanceof TargetRule.Output);
  }

  private void check(String target, Match match) throws IOException {
    for (Entry entry : denied) {
      if (match.test(entry.rule)) {
        throw denial(entry, target);
      }
    }
    if (allowed == null) {
      return;
    }
    for (Entry entry : allowed) {
      if (match.test(entry.rule)) {
        return;
      }
    }
    throw unlisted(target);
  }

  private static String name(String host, InetSocketAddress address) {
    String ip = address.getAddress().getHostAddress();
    return (host.equals(ip) ? ip : host + " (" + ip + ")") + " port " + address.getPort();
  }

  private static IOException denial(Entry entry, String target) {
    return new IOException(
        entry.line.where + ": deny-target " + entry.line.text + " forbids " + target);
  }

  private IOException unlisted(String target) {
    return new IOException(file + ": allow-target does not list " + target);
  }

  private interface Match {
    boolean test(TargetRule rule) throws IOException;
  }
}
