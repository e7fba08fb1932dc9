package io.loadctl.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;

/**
 * Graylog's and Logstash's own Beats decoders behind loopback sockets, in a process of their own.
 */
public final class BeatsServers implements AutoCloseable {
  private final int graylogPort = Ports.free();
  private final int logstashPort = Ports.free();
  private final int logstashTlsPort = Ports.free();
  private final Child process;

  private BeatsServers(Certificates.Identity identity) {
    Path jars = Programs.requireFile(Programs.toolsDirectory().resolve("beats"));
    List<Object> command =
        List.of(
            Programs.java(),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            jars + "/*",
            Programs.projectRoot().resolve("testkit/beats/BeatsReceiver.java"),
            graylogPort,
            logstashPort,
            logstashTlsPort,
            identity.cert(),
            identity.key());
    process = Child.start(command.stream().map(Object::toString).toList());
    process.awaitStart("listening");
  }

  public static BeatsServers start(Certificates authority) {
    return new BeatsServers(authority.withKey("beats", "genpkey -algorithm RSA"));
  }

  public int graylogPort() {
    return graylogPort;
  }

  public int logstashPort() {
    return logstashPort;
  }

  public int logstashTlsPort() {
    return logstashTlsPort;
  }

  /** Waits for at least so many events with this in their message. */
  public List<JsonNode> awaitEvents(String text, int count) {
    return JsonLines.awaitAtLeast(
        count,
        () ->
            JsonLines.parse(process.out()).stream()
                .filter(event -> event.path("message").asText().contains(text))
                .toList());
  }

  @Override
  public void close() {
    process.close();
  }
}
