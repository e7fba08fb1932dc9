package io.loadctl.cli.logger;

import io.loadctl.traffic.input.TextFiles;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The daemon that messages go to. Datagrams are tried before a stream, and a failed send is tried
 * once more on a new socket, as logger may outlive a restart of the daemon.
 */
final class Destination implements Closeable {
  private static final int LONGEST_SOCKET_PATH = 107;

  private final LoggerSettings settings;
  private final StandardStreams console;
  private final @Nullable LoggerPolicy policy;
  private @Nullable BlockingSocket outlet;

  Destination(LoggerSettings settings, StandardStreams console, @Nullable LoggerPolicy policy) {
    this.policy = policy;
    this.settings = settings;
    this.console = console;
    this.outlet = connect();
  }

  void send(String header, String text) throws IOException {
    String message = header + text;
    if (settings.octetCount) {
      message = message.length() + " " + message;
    }
    if (!settings.noAct) {
      if (policy != null) {
        policy.awaitTurn();
      }
      try {
        write(message);
      } catch (IOException first) {
        close();
        writeAgain(message);
      }
    }
    if (settings.stderr) {
      console.echo(message);
    }
  }

  private void writeAgain(String message) {
    try {
      if (!write(message)) {
        console.warn("send message failed: the socket is gone");
      }
    } catch (IOException e) {
      console.warn("send message failed: " + TextFiles.reason(e));
    }
  }

  private boolean write(String message) throws IOException {
    if (outlet == null) {
      outlet = connect();
    }
    if (outlet != null) {
      outlet.send(outlet.stream() && !settings.octetCount ? message + "\n" : message);
    }
    return outlet != null;
  }

  private @Nullable BlockingSocket connect() {
    return settings.server == null ? local(settings.socket) : remote(settings.server);
  }

  private @Nullable BlockingSocket local(String path) {
    if (path.length() > LONGEST_SOCKET_PATH) {
      throw new LoggerException("openlog " + path + ": pathname too long");
    }
    if (policy != null) {
      policy.check(Path.of(Octets.text(path)));
    }
    String reason = "";
    for (boolean stream : settings.attempts) {
      try {
        return stream
            ? BlockingSocket.stream(UnixDomainSocketAddress.of(Octets.text(path)))
            : UnixDatagrams.connect(Octets.text(path));
      } catch (IOException e) {
        reason = TextFiles.reason(e);
      }
    }
    if (settings.missingSocketIsAnError()) {
      throw new LoggerException("socket " + path + ": " + reason);
    }
    return null;
  }

  private BlockingSocket remote(String server) {
    String problem = "";
    for (boolean stream : settings.attempts) {
      int port = settings.port == null ? (stream ? 601 : 514) : port(settings.port, stream);
      try {
        if (server.isEmpty()) {
          throw new UnknownHostException();
        }
        InetSocketAddress address =
            policy != null
                ? policy.resolve(Octets.text(server), port)
                : new InetSocketAddress(InetAddress.getByName(Octets.text(server)), port);
        return stream ? BlockingSocket.stream(address) : BlockingSocket.udp(address);
      } catch (UnknownHostException e) {
        throw new LoggerException("failed to resolve name " + server + " port " + port);
      } catch (IOException e) {
        problem = "failed to connect to " + server + " port " + port + ": " + TextFiles.reason(e);
      }
    }
    throw new LoggerException(problem);
  }

  /** A number, or a name from the system's list of services. */
  private static int port(String name, boolean stream) {
    int number = OptionValues.digits(name);
    if (number < 0) {
      for (String line : Octets.read("/etc/services").split("\n", -1)) {
        List<String> words = List.of(line.replaceFirst("#.*", "").strip().split("[\\s/]+", -1));
        if (words.size() > 2 && words.get(2).equals(stream ? "tcp" : "udp")) {
          if (words.get(0).equals(name) || words.lastIndexOf(name) > 2) {
            number = OptionValues.digits(words.get(1));
            break;
          }
        }
      }
    }
    if (number < 1 || number > 65_535) {
      throw new LoggerException(
          "port " + name + " is neither a number from 1 to 65535 nor a service");
    }
    return number;
  }

  @Override
  public void close() throws IOException {
    if (outlet != null) {
      outlet.close();
      outlet = null;
    }
  }
}
