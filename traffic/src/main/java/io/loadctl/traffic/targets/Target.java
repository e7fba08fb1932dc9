package io.loadctl.traffic.targets;

import io.loadctl.traffic.input.BadInputException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A parsed URL.
 *
 * @param host a name or an address, IPv6 without its brackets; empty for a local target
 * @param path a local target's file or socket, an HTTP target's path, or a slash and Kafka's topic;
 *     with the query, if there is one
 * @param furtherHosts Kafka's brokers after the first
 */
public record Target(
    Scheme scheme, String host, int port, String path, List<HostPort> furtherHosts) {
  /** A name or an address, IPv6 without its brackets, and a port. */
  public record HostPort(String host, int port) {
    /** As a URL or a Host header has it. */
    @Override
    public String toString() {
      return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
  }

  public Target {
    furtherHosts = List.copyOf(furtherHosts);
  }

  public Target(Scheme scheme, String host, int port, String path) {
    this(scheme, host, port, path, List.of());
  }

  /** Parses a place to send to, or to query. */
  public static Target parse(String url) {
    Target target = parseListener(url);
    if (target.hosts().stream().anyMatch(each -> each.port() == 0)) {
      throw new BadInputException(UrlSecrets.hide(url) + " has port 0; use a port from 1 to 65535");
    }
    return target;
  }

  /** Parses a place to listen at, where port 0 asks for any free port. */
  public static Target parseListener(String url) {
    return TargetParser.parse(url);
  }

  public Protocol protocol() {
    return scheme.protocol();
  }

  /** Every host that the URL names: none for a local target, and several only for Kafka. */
  public List<HostPort> hosts() {
    return scheme.isNetwork()
        ? Stream.concat(Stream.of(new HostPort(host, port)), furtherHosts.stream()).toList()
        : List.of();
  }

  /** The host and port as a URL or a Host header has them; Kafka's brokers with commas between. */
  public String authority() {
    return hosts().stream().map(HostPort::toString).collect(Collectors.joining(","));
  }

  /** Kafka's topic. */
  public String topic() {
    return path.substring(1);
  }

  /** The path up to its query. In the name of a file or a socket, {@code ?} is not special. */
  public String pathWithoutQuery() {
    int query =
        scheme.isNetwork() || protocol().pathForm() == PathForm.FOLDER ? path.indexOf('?') : -1;
    return query < 0 ? path : path.substring(0, query);
  }

  /** Whether its path ends in this name, such as {@code /_bulk}. */
  public boolean isEndpoint(String name) {
    return pathWithoutQuery().replaceFirst("/+$", "").endsWith(name);
  }

  /** The query's options, not decoded. */
  public Map<String, String> query() {
    return QueryString.parse(
        path.substring(Math.min(path.length(), pathWithoutQuery().length() + 1)));
  }

  /** Without its secrets, so that it is fit for any message. */
  @Override
  public String toString() {
    if (scheme.isNetwork()) {
      return UrlSecrets.hide(scheme.label() + "://" + authority() + path);
    }
    boolean slashes = protocol().pathForm() == PathForm.SOCKET;
    return scheme.label() + (slashes ? "://" : ":") + path;
  }
}
