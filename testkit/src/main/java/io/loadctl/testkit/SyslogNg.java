package io.loadctl.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A private syslog-ng, run from where {@code .ci/install} unpacks it: its package would remove
 * rsyslog. It files what it parsed as JSON with the keys facility, severity, time, host, app, pid,
 * msgid, sd, msg and proxied.
 */
public final class SyslogNg implements AutoCloseable {
  private static final String CONFIG =
      """
      @version: 3.38
      options { keep-hostname(yes); use-dns(no); log-msg-size(131072); frac-digits(6); };
      log {
        source { %s };
        destination {
          file("%s" template("$(format-json facility=$FACILITY severity=$LEVEL time=$ISODATE \
      host=$HOST app=$PROGRAM pid=$PID msgid=$MSGID sd=$SDATA msg=$MESSAGE \
      proxied=$PROXIED_SRCIP)\\n"));
        };
        flags(flow-control);
      };
      """;

  private final Path records;
  private final Child process;

  private SyslogNg(Path records, Child process) {
    this.records = records;
    this.process = process;
  }

  /** Starts it with these source drivers, and returns once they all listen. */
  public static SyslogNg start(Path directory, String sources) throws IOException {
    Path root = Programs.toolsDirectory().resolve("syslog-ng");
    Path program = Programs.requireFile(root.resolve("usr/sbin/syslog-ng"));
    Path records = directory.resolve("records.json");
    Files.writeString(directory.resolve("syslog-ng.conf"), CONFIG.formatted(sources, records));
    ProcessBuilder command =
        new ProcessBuilder(
            program.toString(),
            "--foreground",
            "--stderr",
            "--no-caps",
            "--module-path=" + root.resolve("usr/lib/syslog-ng/3.38"),
            "--cfgfile=" + directory.resolve("syslog-ng.conf"),
            "--persist-file=" + directory.resolve("persist"),
            "--pidfile=" + directory.resolve("pid"),
            "--control=" + directory.resolve("control"));
    return new SyslogNg(
        records, Child.start(withItsLibraries(command)).awaitStart("syslog-ng starting up"));
  }

  /** Lets a program of the unpacked package, such as loggen, find its libraries and plugins. */
  public static ProcessBuilder withItsLibraries(ProcessBuilder command) {
    Path root = Programs.toolsDirectory().resolve("syslog-ng");
    String machine = System.getProperty("os.arch").replace("amd64", "x86_64") + "-linux-gnu";
    command
        .environment()
        .put(
            "LD_LIBRARY_PATH",
            "@/usr/lib/syslog-ng:@/usr/lib/#:@/lib/#"
                .replace("#", machine)
                .replace("@", root.toString()));
    command.environment().put("SYSLOGNG_PREFIX", root.resolve("usr").toString());
    return command;
  }

  /** Waits for at least this many messages with this in their text, and returns all of them. */
  public List<JsonNode> awaitRecords(String text, int count) {
    return JsonLines.awaitAtLeast(
        count,
        () ->
            JsonLines.read(records).stream()
                .filter(r -> r.path("msg").asText().contains(text))
                .toList());
  }

  public long pid() {
    return process.pid();
  }

  @Override
  public void close() {
    process.close();
  }
}
