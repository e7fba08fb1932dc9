package io.loadctl.runtime.wire;

import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An address as people write it: {@code logs:7070}, {@code 10.0.0.1:7070} or {@code [::1]:7070}.
 */
public record HostPort(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([0-9a-fA-F:.]{2,45})]|([\\w.-]{1,253})):(\\d{1,5})");

  /** Throws {@link IllegalArgumentException} with a sentence for the user. */
  public static HostPort parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches() || Integer.parseInt(form.group(3)) > 65_535) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not HOST:PORT, like 127.0.0.1:7070 or [::1]:7070");
    }
    String host = form.group(1) == null ? form.group(2) : form.group(1);
    return new HostPort(host, Integer.parseInt(form.group(3)));
  }

  /** Addresses with commas between them. */
  public static List<HostPort> parseAll(String text) {
    return Arrays.stream(text.split(",", -1)).map(HostPort::parse).distinct().toList();
  }

  public static HostPort of(InetSocketAddress address) {
    return new HostPort(address.getHostString(), address.getPort());
  }

  /** Looks the name up now; the result is unresolved if that fails. */
  public InetSocketAddress resolve() {
    return new InetSocketAddress(host, port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
