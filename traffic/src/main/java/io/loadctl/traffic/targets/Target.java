package io.loadctl.traffic.targets;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A parsed URL.
 *
 * @param host a name or an address, IPv6 without its brackets; empty for a local target
 * @param path a local target's file or socket, or an HTTP target's path with its query
 */
public record Target(Scheme scheme, String host, int port, String path) {
  private static final Pattern URL = Pattern.compile("([A-Za-z][A-Za-z+]*):(//)?(.*)");
  private static final Pattern NETWORK =
      Pattern.compile(
          "(?:\\[([0-9A-Fa-f:.]+(?:%[\\w.-]+)?)]|([\\w.-]+))(?::(\\d{1,9}))?([/?][!-~]*)?");
  private static final String JOURNALD_SOCKET = "/run/systemd/journal/socket";

  /** Parses a place to send to. */
  public static Target parse(String url) {
    Target target = parseListener(url);
    if (target.scheme.isNetwork() && target.port == 0) {
      throw new BadInputException(url + " has port 0; use a port from 1 to 65535");
    }
    return target;
  }

  /** Parses a place to listen at, where port 0 asks for any free port. */
  public static Target parseListener(String url) {
    if (url.contains("@") && url.matches("(?s)[^/]*//[^/]*@.*")) {
      throw new BadInputException(
          "a URL must not hold a user or password, as reports show it; use the environment");
    }
    Matcher parts = URL.matcher(url.strip());
    if (!parts.matches() || (parts.group(2) == null && parts.group(3).matches("\\d+"))) {
      throw new BadInputException("\"" + url + "\" is not a URL; write it like tcp://logs:514");
    }
    Scheme scheme = scheme(parts.group(1));
    String rest = parts.group(3);
    return scheme.isNetwork() ? network(url, scheme, rest) : local(url, scheme, rest);
  }

  private static Scheme scheme(String name) {
    for (Scheme scheme : Scheme.values()) {
      if (scheme.label().equals(name.toLowerCase(Locale.ROOT))) {
        return scheme;
      }
    }
    throw new BadInputException(
        Suggestions.unknown(
            "scheme", name, Arrays.stream(Scheme.values()).map(Scheme::label).toList()));
  }

  private static Target network(String url, Scheme scheme, String rest) {
    Matcher parts = NETWORK.matcher(rest);
    boolean http = scheme == Scheme.HTTP || scheme == Scheme.HTTPS;
    if (!parts.matches() || (!http && parts.group(4) != null && !parts.group(4).equals("/"))) {
      throw new BadInputException(
          "\"%s\" is not a URL; write %s://HOST:PORT, with an IPv6 address in brackets"
              .formatted(url, scheme.label()));
    }
    int port = parts.group(3) == null ? scheme.defaultPort() : Integer.parseInt(parts.group(3));
    if (port > 65535) {
      throw new BadInputException(url + " has port " + port + "; use a port from 1 to 65535");
    }
    String path = parts.group(4) == null ? "/" : parts.group(4).replaceFirst("^\\?", "/?");
    String host = parts.group(1) == null ? parts.group(2) : parts.group(1);
    return new Target(scheme, host, port, http ? path : "");
  }

  private static Target local(String url, Scheme scheme, String path) {
    if (scheme == Scheme.STDOUT && !path.isEmpty()) {
      throw new BadInputException("\"" + url + "\" takes no path; write stdout:");
    }
    if (scheme == Scheme.JOURNALD && path.isEmpty()) {
      return new Target(scheme, "", 0, JOURNALD_SOCKET);
    }
    if (scheme != Scheme.STDOUT && (path.isEmpty() || path.indexOf('\0') >= 0)) {
      throw new BadInputException(
          "\"" + url + "\" needs a path, like " + scheme.label() + ":///var/run/log");
    }
    return new Target(scheme, "", 0, path);
  }

  /** The host and port as a URL or a Host header has them. */
  public String authority() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  @Override
  public String toString() {
    if (scheme.isNetwork()) {
      return scheme.label() + "://" + authority() + path;
    }
    return scheme.label() + (scheme == Scheme.FILE || path.isEmpty() ? ":" : "://") + path;
  }
}
