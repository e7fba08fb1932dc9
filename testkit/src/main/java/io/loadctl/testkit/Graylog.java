package io.loadctl.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;

/** Graylog's own GELF and syslog decoders behind loopback sockets, in a process of their own. */
public final class Graylog implements AutoCloseable {
  private final int gelfPort = Ports.free();
  private final int httpPort = Ports.free();
  private final int syslogPort = Ports.free();
  private final Child process;

  private Graylog() {
    Path jars = Programs.requireFile(Programs.toolsDirectory().resolve("graylog"));
    process =
        Child.start(
            List.of(
                Programs.java(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                jars + "/*",
                Programs.projectRoot().resolve("testkit/graylog/GraylogReceiver.java").toString(),
                Integer.toString(gelfPort),
                Integer.toString(httpPort),
                Integer.toString(syslogPort)));
    process.awaitOutput("listening");
  }

  public static Graylog start() {
    return new Graylog();
  }

  /** GELF over UDP and over TCP. */
  public int gelfPort() {
    return gelfPort;
  }

  /** GELF lines, posted to /gelf. */
  public int httpPort() {
    return httpPort;
  }

  /** Syslog over UDP. */
  public int syslogPort() {
    return syslogPort;
  }

  /** Waits for at least this many messages with this in their text, and returns their fields. */
  public List<JsonNode> awaitMessages(String text, int count) {
    return JsonLines.awaitAtLeast(
        count,
        () -> {
          if (process.err().contains("\tat ")) {
            throw new AssertionError("Graylog refused a message:\n" + process.err());
          }
          return JsonLines.parse(process.out()).stream()
              .filter(fields -> fields.path("message").asText().contains(text))
              .toList();
        });
  }

  @Override
  public void close() {
    process.close();
  }
}
