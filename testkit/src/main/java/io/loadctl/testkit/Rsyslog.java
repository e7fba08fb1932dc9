package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A private rsyslogd: {@code Rsyslog.in(folder).tcp(port).config(rules).start()}.
 *
 * <p>Unless told otherwise it files what it parsed from each message, as JSON with the keys input,
 * pri, facility, severity, version, time, host, tag, app, pid, msgid, sd, msg and raw. The input is
 * the port, where there is one. Its own messages go to {@link #log}, never to the records or to the
 * caller's rules.
 */
public final class Rsyslog implements AutoCloseable {
  private static final String PREAMBLE =
      """
      global(workDirectory="@" maxMessageSize="128k" processInternalMessages="on"
             parser.escapeControlCharactersOnReceive="off" net.enableDNS="off"
             abortOnUncleanConfig="on")
      if $inputname == "rsyslogd" then { action(type="omfile" file="@/rsyslogd.log") stop }
      """;
  private static final String RECORDS =
      """
      template(name="parsed" type="list" option.jsonf="on") {
        property(outname="input" name="inputname" format="jsonf")
        property(outname="pri" name="pri" format="jsonf")
        property(outname="facility" name="syslogfacility-text" format="jsonf")
        property(outname="severity" name="syslogseverity-text" format="jsonf")
        property(outname="version" name="protocol-version" format="jsonf")
        property(outname="time" name="timereported" dateFormat="rfc3339" format="jsonf")
        property(outname="host" name="hostname" format="jsonf")
        property(outname="tag" name="syslogtag" format="jsonf")
        property(outname="app" name="app-name" format="jsonf")
        property(outname="pid" name="procid" format="jsonf")
        property(outname="msgid" name="msgid" format="jsonf")
        property(outname="sd" name="structured-data" format="jsonf")
        property(outname="msg" name="msg" format="jsonf")
        property(outname="raw" name="rawmsg" format="jsonf")
      }
      action(type="omfile" file="@/records.json" template="parsed")
      """;

  private final Path directory;
  private final Set<Integer> ports;
  private final Set<Path> sockets;
  private Child process;

  private Rsyslog(Builder builder) {
    directory = builder.directory;
    ports = builder.ports;
    sockets = builder.sockets;
    requireModules(builder.modules + "\n" + builder.inputs + builder.rules);
    process = launch();
  }

  /** Distributions package these apart from the daemon. */
  private static void requireModules(String config) {
    Programs.require("rsyslogd");
    for (String module : List.of("imrelp", "omrelp", "omelasticsearch", "lmnsd_ossl")) {
      boolean installed =
          Stream.of("lib", "lib64", "lib/x86_64-linux-gnu", "lib/aarch64-linux-gnu")
              .anyMatch(lib -> Files.exists(Path.of("/usr", lib, "rsyslog", module + ".so")));
      if (!installed && config.contains(module.replace("lmnsd_", ""))) {
        Programs.skip("rsyslog lacks " + module + "; .ci/install adds it");
      }
    }
  }

  /** Its configuration, records and spool files will be in this folder. */
  public static Builder in(Path directory) {
    return new Builder(directory);
  }

  public long pid() {
    return process.pid();
  }

  public Path recordsFile() {
    return directory.resolve("records.json");
  }

  public List<JsonNode> records() {
    return JsonLines.read(recordsFile());
  }

  /** Waits for at least this many records and returns all that there are. */
  public List<JsonNode> awaitRecords(int count) {
    return JsonLines.awaitAtLeast(count, this::records);
  }

  /** As {@link #awaitRecords(int)}, for the messages that hold this text anywhere. */
  public List<JsonNode> awaitRecords(String text, int count) {
    return JsonLines.awaitAtLeast(
        count,
        () -> records().stream().filter(r -> r.path("raw").asText().contains(text)).toList());
  }

  /** What rsyslogd has said about itself. */
  public String log() {
    try {
      Path log = directory.resolve("rsyslogd.log");
      return process.err() + (Files.exists(log) ? Files.readString(log) : "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends a signal by name, such as {@code HUP} or {@code STOP}. */
  public void signal(String name) {
    process.signal(name);
  }

  /** Ends it in good order, so that its queues are written out. */
  public void stop() {
    process.signal("TERM");
    process.finish();
  }

  /** Ends it as a crash would. */
  public void kill() {
    process.close();
  }

  /** Kills it if it still runs, and starts it again with the same ports and files. */
  public void restart() {
    kill();
    process = launch();
  }

  @Override
  public void close() {
    kill();
  }

  private Child launch() {
    String program = Programs.require("rsyslogd").toString();
    sockets.forEach(socket -> socket.toFile().delete());
    Child child =
        Child.start(
            List.of(program, "-n", "-iNONE", "-f", directory.resolve("rsyslog.conf").toString()));
    try {
      await()
          .atMost(Child.PATIENCE)
          .pollInterval(Duration.ofMillis(20))
          .until(
              () ->
                  !child.isAlive()
                      || (ports.stream().allMatch(port -> Listening.on(child, port))
                          && sockets.stream().allMatch(Files::exists)));
      if (!child.isAlive()) {
        throw new AssertionError("rsyslogd did not start:\n" + child.err());
      }
      return child;
    } catch (RuntimeException | AssertionError e) {
      child.close();
      throw e;
    }
  }

  /** Collects inputs, all on 127.0.0.1, and the caller's own configuration. */
  public static final class Builder {
    private final Path directory;
    private final Set<String> modules = new LinkedHashSet<>();
    private final StringBuilder inputs = new StringBuilder();
    private final StringBuilder rules = new StringBuilder();
    private final Set<Integer> ports = new LinkedHashSet<>();
    private final Set<Path> sockets = new LinkedHashSet<>();
    private boolean records = true;

    private Builder(Path directory) {
      this.directory = directory;
    }

    public Builder tcp(int port) {
      return input("imtcp", "", port, "");
    }

    public Builder udp(int port) {
      return input("imudp", "", port, "rcvbufSize='16m'");
    }

    /** TLS that asks for no client certificate. */
    public Builder tls(int port, Certificates authority, Certificates.Identity server) {
      return secured(port, authority, server, "anon");
    }

    /** TLS that demands a client certificate from this authority. */
    public Builder mutualTls(int port, Certificates authority, Certificates.Identity server) {
      return secured(port, authority, server, "x509/certvalid");
    }

    public Builder relp(int port) {
      return input("imrelp", "tls.tlslib='openssl'", port, "");
    }

    /** RELP over TLS that demands a client certificate from this authority. */
    public Builder relpTls(int port, Certificates authority, Certificates.Identity server) {
      return input(
          "imrelp",
          "tls.tlslib='openssl'",
          port,
          "tls='on' tls.authMode='certvalid' tls.caCert='%s' tls.myCert='%s' tls.myPrivKey='%s'"
              .formatted(authority.ca(), server.cert(), server.key()));
    }

    /** A datagram socket that is read as /dev/log is. */
    public Builder unixgram(Path socket) {
      modules.add("module(load='imuxsock' SysSock.Use='off')");
      inputs.append("input(type='imuxsock' socket='%s' flowControl='on')%n".formatted(socket));
      sockets.add(socket);
      return this;
    }

    /** A stream socket. */
    public Builder unix(Path socket) {
      modules.add("module(load='imptcp')");
      inputs.append(
          "input(type='imptcp' path='%s' unlink='on' name='%s')%n"
              .formatted(socket, socket.getFileName()));
      sockets.add(socket);
      return this;
    }

    /** Adds modules, inputs or rules, after the rule that files the records. */
    public Builder config(String text) {
      rules.append(text).append('\n');
      return this;
    }

    /** Files nothing but what the caller's rules say. */
    public Builder withoutRecords() {
      records = false;
      return this;
    }

    /** Returns once every input listens. */
    public Rsyslog start() {
      String own = PREAMBLE + (records ? RECORDS : "");
      String listeners = (String.join("\n", modules) + "\n" + inputs).replace('\'', '"');
      try {
        Files.createDirectories(directory);
        Files.writeString(
            directory.resolve("rsyslog.conf"),
            own.replace("@", directory.toString()) + listeners + rules);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return new Rsyslog(this);
    }

    private Builder secured(
        int port, Certificates authority, Certificates.Identity server, String authMode) {
      return input(
          "imtcp",
          "",
          port,
          """
          streamDriver.name='ossl' streamDriver.mode='1' streamDriver.authMode='%s'
          streamDriver.CAFile='%s' streamDriver.certFile='%s' streamDriver.keyFile='%s'
          """
              .formatted(authMode, authority.ca(), server.cert(), server.key()));
    }

    private Builder input(String module, String moduleOptions, int port, String options) {
      modules.add("module(load='%s' %s)".formatted(module, moduleOptions));
      inputs.append(
          "input(type='%s' address='127.0.0.1' port='%d' name='%d' %s)%n"
              .formatted(module, port, port, options));
      ports.add(port);
      return this;
    }
  }
}
