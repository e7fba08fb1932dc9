package io.loadctl.cli.imitate;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags of loggen that say where to send, and how to connect. */
final class LoggenTarget {
  @Parameters(paramLabel = "HOST PORT|PATH", description = "Where to send; a PATH goes with -x.")
  private List<String> address = new ArrayList<>();

  @Option(
      names = {"-i", "--inet"},
      description = "Use TCP or UDP (the default).")
  private boolean inet;

  @Option(
      names = {"-x", "--unix"},
      description = "Use a Unix socket.")
  private boolean unix;

  @Option(
      names = {"-S", "--stream"},
      description = "Use a stream socket, such as TCP (the default).")
  private boolean stream;

  @Option(
      names = {"-D", "--dgram"},
      description = "Use a datagram socket, such as UDP.")
  private boolean datagram;

  @Option(
      names = {"-6", "--ipv6"},
      description = "Use the host's IPv6 address.")
  private boolean ipv6;

  @Option(
      names = {"-U", "--use-ssl"},
      description = "Use TLS. The server's certificate is checked.")
  private boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "Trust this CA, or this self-signed certificate. Default: the system's CAs.")
  private @Nullable String ca;

  @Option(
      names = "--tls-server-name",
      paramLabel = "NAME",
      description = "Expect this name in the server's certificate. Default: HOST.")
  private @Nullable String serverName;

  @Option(
      names = {"-H", "--proxied"},
      description = "Begin each connection with a PROXY v1 header.")
  private boolean proxied;

  @Option(names = "--proxied-tls-passthrough", description = "Send that header before TLS begins.")
  private boolean passthrough;

  @Option(
      names = {"--proxy-src-ip", "--proxy-dst-ip", "--proxy-src-port", "--proxy-dst-port"},
      hidden = true)
  private List<String> proxyEnds = new ArrayList<>();

  @Option(names = "--reconnect", description = "Connect again after a break. This is always on.")
  @SuppressWarnings("UnusedVariable") // Every run reconnects.
  private boolean reconnect;

  /** The target's URL, which is that of {@code --target} if there is one. */
  String url(@Nullable String instead) {
    if (instead != null) {
      return instead;
    }
    boolean datagrams = datagram && !stream;
    require(!(unix && inet), "-x", "-i asks for TCP or UDP; keep one");
    require(!(tls && (unix || datagrams)), "-U", "TLS needs TCP; leave out -x and -D");
    if (unix) {
      require(address.size() == 1, "-x", "give the socket's path, as in loggen -x -D /dev/log");
      return (datagrams ? "unixgram://" : "unix://") + Path.of(address.get(0)).toAbsolutePath();
    }
    require(address.size() == 2, "HOST PORT", "give both, as in loggen -i -S logs 514");
    String port = address.get(1);
    require(
        port.matches("0*[1-9]\\d{0,4}") && Integer.parseInt(port) <= 0xffff,
        "PORT",
        "\"" + port + "\" is not a number from 1 to 65535");
    String host = needsLookup() ? ipv6Address(address.get(0)) : address.get(0);
    String scheme = datagrams ? "udp://" : "tcp://";
    return (tls ? "tls://" : scheme) + HostArguments.at("HOST", host, Integer.parseInt(port));
  }

  TranslatedSettings configure(TranslatedSettings run) {
    require(
        proxyEnds.isEmpty(),
        "--proxy-src-ip, --proxy-dst-ip, --proxy-src-port, --proxy-dst-port",
        "the PROXY header always names the connection's real ends; leave these flags out");
    require(
        !(tls && proxied) || passthrough,
        "-H",
        "the PROXY header cannot go inside TLS; --proxied-tls-passthrough sends it before TLS");
    boolean keepsName = serverName == null && tls && needsLookup();
    return run.from("-H", "proxy-protocol", proxied || passthrough ? "v1" : null)
        .set("tls-ca", ca)
        .set("tls-server-name", keepsName ? address.get(0) : serverName);
  }

  private boolean needsLookup() {
    return ipv6 && address.size() == 2 && !address.get(0).matches(".*:.*|[\\d.]+");
  }

  private static String ipv6Address(String name) {
    try {
      return Arrays.stream(InetAddress.getAllByName(name))
          .filter(Inet6Address.class::isInstance)
          .findFirst()
          .orElseThrow(UnknownHostException::new)
          .getHostAddress();
    } catch (UnknownHostException e) {
      throw new BadInputException("-6", "\"" + name + "\" has no IPv6 address");
    }
  }
}
