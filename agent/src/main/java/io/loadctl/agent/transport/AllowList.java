package io.loadctl.agent.transport;

import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a process's owner lets it reach. Every transport and observer gets its addresses and paths
 * from here, and uses exactly those, so a name that changes afterwards leads nowhere else.
 */
public final class AllowList {
  /** For a process that works for its own user, as the embedded cluster does. */
  public static final AllowList EVERYTHING = new AllowList(true, List.of(), List.of(), true);

  /** Any network address, and nothing local. */
  public static final AllowList NETWORK = new AllowList(true, List.of(), List.of(), false);

  private static final String STDOUT = "stdout:";
  private static final Pattern LOCAL =
      Pattern.compile("(?:(?:file|unix|unixgram|journald):(?://)?)?(/.*)");

  private final boolean anyAddress;
  private final List<NetworkRule> networks;
  private final List<Path> paths;
  private final boolean output;

  private AllowList(
      boolean anyAddress, List<NetworkRule> networks, List<Path> paths, boolean output) {
    this.anyAddress = anyAddress;
    this.networks = List.copyOf(networks);
    this.paths = List.copyOf(paths);
    this.output = output;
  }

  /**
   * Each rule is {@code CIDR_OR_HOST[:PORT]}, an absolute path (a socket, a file, or a folder with
   * all that is in it) or {@code stdout:}. With no rule it is {@link #NETWORK}.
   */
  public static AllowList parse(List<String> rules) {
    List<NetworkRule> networks = new ArrayList<>();
    List<Path> paths = new ArrayList<>();
    for (String rule : rules) {
      Matcher local = LOCAL.matcher(rule);
      if (local.matches()) {
        paths.add(Path.of(local.group(1)));
      } else if (!rule.equals(STDOUT)) {
        networks.add(BadInputException.at("--allow-target", () -> NetworkRule.parse(rule)));
      }
    }
    return rules.isEmpty()
        ? NETWORK
        : new AllowList(false, networks, paths, rules.contains(STDOUT));
  }

  public boolean allowsAnyAddress() {
    return anyAddress;
  }

  /** Looks the host up, which may block, and returns those of its addresses that are allowed. */
  public List<InetSocketAddress> resolve(String host, int port) throws IOException {
    InetAddress[] found;
    try {
      found = InetAddress.getAllByName(host);
    } catch (UnknownHostException e) {
      throw new IOException("unknown host " + host);
    }
    List<InetSocketAddress> allowed =
        Arrays.stream(found)
            .filter(ip -> anyAddress || networks.stream().anyMatch(rule -> rule.allows(ip, port)))
            .map(ip -> new InetSocketAddress(ip, port))
            .toList();
    if (allowed.isEmpty()) {
      throw refusal(found[0].getHostAddress() + " port " + port);
    }
    return allowed;
  }

  /** Checks where a socket's or a file's path really leads, and returns the path to use. */
  public Path check(Path path) throws IOException {
    if (this == EVERYTHING) {
      return path.toAbsolutePath();
    }
    Path real = real(path.toAbsolutePath());
    for (Path allowed : paths) {
      if (real.startsWith(real(allowed))) {
        return real;
      }
    }
    throw refusal(path.toString());
  }

  /** Checks that messages may go to this process's standard output or error. */
  public void checkOutput() throws IOException {
    if (!output) {
      throw refusal(STDOUT);
    }
  }

  /** Follows links as far as the path exists. */
  private static Path real(Path path) throws IOException {
    Path parent = path.getParent();
    if (parent == null || Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      if (!Files.exists(path)) {
        throw new IOException(path + " is a link to nothing");
      }
      return path.toRealPath();
    }
    Path resolved = real(parent).resolve(path.getFileName()).normalize();
    return resolved.equals(path) ? path : real(resolved);
  }

  private static IOException refusal(String what) {
    return new IOException("--allow-target does not list " + what);
  }
}
