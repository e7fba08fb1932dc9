package io.loadctl.protocols.transport;

import io.loadctl.traffic.input.BadInputException;
import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A network, an address or a host's addresses, on one port or, with port 0, on any. */
record NetworkRule(String host, int prefixBits, int port) implements TargetRule {
  private static final int WHOLE = 128;
  private static final Pattern FORM =
      Pattern.compile(
          "(?:\\[(?<boxed>[0-9a-fA-F:.]+)(?:/(?<inner>\\d{1,3}))?]"
              + "|(?<bare>[0-9a-fA-F.]*:[0-9a-fA-F.]*:[0-9a-fA-F:.]*)|(?<name>[\\w.-]+))"
              + "(?:/(?<bits>\\d{1,3}))?(?::(?<port>\\d{1,5}))?");

  static NetworkRule parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw mistake(text);
    }
    String host = first(parts, "boxed", "bare", "name");
    String bits = first(parts, "inner", "bits");
    String port = first(parts, "port");
    byte[] literal = NetUtil.createByteArrayFromIpAddressString(host);
    boolean numeric = host.contains(":") || host.matches("[\\d.]+") || !bits.isEmpty();
    NetworkRule rule =
        new NetworkRule(
            host,
            bits.isEmpty() ? WHOLE : Integer.parseInt(bits),
            port.isEmpty() ? 0 : Integer.parseInt(port));
    if ((literal == null ? numeric : !bits.isEmpty() && rule.prefixBits > literal.length * 8)
        || (!port.isEmpty() && (rule.port == 0 || rule.port > 65_535))) {
      throw mistake(text);
    }
    return rule;
  }

  /** A host that cannot be resolved allows nothing. */
  boolean allows(InetAddress address, int toPort) {
    try {
      return matches(address, toPort);
    } catch (UnknownHostException e) {
      return false;
    }
  }

  /** A host's name is looked up anew, which may block. */
  boolean matches(InetAddress address, int toPort) throws UnknownHostException {
    return (port == 0 || port == toPort)
        && Arrays.stream(InetAddress.getAllByName(host))
            .anyMatch(own -> sharePrefix(own.getAddress(), address.getAddress()));
  }

  private boolean sharePrefix(byte[] a, byte[] b) {
    int differing = new BigInteger(1, a).xor(new BigInteger(1, b)).bitLength();
    return a.length == b.length && differing <= Math.max(0, a.length * 8 - prefixBits);
  }

  private static String first(Matcher parts, String... groups) {
    for (String group : groups) {
      if (parts.group(group) != null) {
        return parts.group(group);
      }
    }
    return "";
  }

  private static BadInputException mistake(String text) {
    return new BadInputException(
        "\"%s\" is not like 10.0.0.0/8, logs:514, [fd00::/8]:514, /dev/log or stdout:"
            .formatted(text));
  }
}
