package io.loadctl.protocols.transport;

import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * What a process's owner lets it reach. Every transport and observer gets its addresses and paths
 * from here, and uses exactly those, so a name that changes afterwards leads nowhere else.
 */
public final class AllowList {
  /** For a process that works for its own user, as the embedded cluster does. */
  public static final AllowList EVERYTHING = new AllowList(true, true, List.of());

  /** Any network address, and nothing local. */
  public static final AllowList NETWORK = new AllowList(true, false, List.of());

  private final boolean anyAddress;
  private final boolean anythingLocal;
  private final List<TargetRule> rules;
  private final List<TargetPolicy> policies;
  private final Predicate<InetSocketAddress> exempt;

  private AllowList(boolean anyAddress, boolean anythingLocal, List<TargetRule> rules) {
    this(anyAddress, anythingLocal, rules, List.of(), address -> false);
  }

  private AllowList(
      boolean anyAddress,
      boolean anythingLocal,
      List<TargetRule> rules,
      List<TargetPolicy> policies,
      Predicate<InetSocketAddress> exempt) {
    this.anyAddress = anyAddress;
    this.anythingLocal = anythingLocal;
    this.rules = rules;
    this.policies = policies;
    this.exempt = exempt;
  }

  /**
   * Each rule is {@code CIDR_OR_HOST[:PORT]}, an absolute path (a socket, a file, or a folder with
   * all that is in it) or {@code stdout:}. With no rule it is {@link #NETWORK}.
   */
  public static AllowList parse(List<String> rules) {
    return rules.isEmpty()
        ? NETWORK
        : new AllowList(
            false,
            false,
            BadInputException.at(
                "--allow-target", () -> rules.stream().map(TargetRule::parse).toList()));
  }

  /** What this list and every one of the policies allow. The policies skip exempt addresses. */
  public AllowList under(List<TargetPolicy> policies, Predicate<InetSocketAddress> exempt) {
    return policies.isEmpty()
        ? this
        : new AllowList(anyAddress, anythingLocal, rules, List.copyOf(policies), exempt);
  }

  public boolean allowsAnyAddress() {
    return anyAddress && policies.isEmpty();
  }

  /** Looks the host up, which may block, and returns those of its addresses that are allowed. */
  public List<InetSocketAddress> resolve(String host, int port) throws IOException {
    List<InetSocketAddress> allowed = allowedAddresses(host, port);
    if (allowed.isEmpty()) {
      throw new IOException("unknown host " + host);
    }
    return allowed;
  }

  /**
   * As {@link #resolve}, for a process that only starts the run. A name that only the agents can
   * resolve passes if no rule needs its address.
   */
  public void checkHost(String host, int port) throws IOException {
    allowedAddresses(host, port);
  }

  /** For a client that looks the name up again, in Java's cache, and may then use any address. */
  public void checkEveryAddress(String host, int port) throws IOException {
    if (resolve(host, port).size() < lookUp(host, port).size()) {
      throw refusal("every address of " + host);
    }
  }

  private List<InetSocketAddress> allowedAddresses(String host, int port) throws IOException {
    List<InetSocketAddress> found = lookUp(host, port);
    List<InetSocketAddress> allowed = found.stream().filter(this::isListed).toList();
    if (allowed.isEmpty() && !found.isEmpty()) {
      throw refusal(found.get(0).getAddress().getHostAddress() + " port " + port);
    }
    if (allowed.isEmpty() || !allowed.stream().allMatch(exempt)) {
      for (TargetPolicy policy : policies) {
        allowed = policy.filter(host, port, allowed);
      }
    }
    return allowed;
  }

  private static List<InetSocketAddress> lookUp(String host, int port) {
    try {
      return Arrays.stream(InetAddress.getAllByName(host))
          .map(ip -> new InetSocketAddress(ip, port))
          .toList();
    } catch (UnknownHostException e) {
      return List.of();
    }
  }

  private boolean isListed(InetSocketAddress address) {
    return anyAddress
        || rules.stream()
            .anyMatch(
                rule ->
                    rule instanceof NetworkRule network
                        && network.allows(address.getAddress(), address.getPort()));
  }

  /** Checks where a socket's or a file's path really leads, and returns the path to use. */
  public Path check(Path path) throws IOException {
    if (anythingLocal && policies.isEmpty()) {
      return path.toAbsolutePath();
    }
    Path real = TargetRule.real(path.toAbsolutePath());
    for (TargetPolicy policy : policies) {
      policy.check(real);
    }
    for (TargetRule rule : rules) {
      if (rule instanceof TargetRule.Below below && below.holds(real)) {
        return real;
      }
    }
    if (anythingLocal) {
      return real;
    }
    throw refusal(path.toString());
  }

  /** Checks that messages may go to this process's standard output or error. */
  public void checkOutput() throws IOException {
    for (TargetPolicy policy : policies) {
      policy.checkOutput();
    }
    if (!anythingLocal && !rules.contains(new TargetRule.Output())) {
      throw refusal(TargetRule.STDOUT);
    }
  }

  private static IOException refusal(String what) {
    return new IOException("--allow-target does not list " + what);
  }
}
