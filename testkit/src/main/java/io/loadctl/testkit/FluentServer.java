package io.loadctl.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;

/**
 * The Fluent project's own Forward server, from its library for Node.js, on three loopback ports.
 */
public final class FluentServer implements AutoCloseable {
  public static final String SHARED_KEY = "k3y";
  public static final String USER = "alice:s3:cret";

  private final int port = Ports.free();
  private final int keyedPort = Ports.free();
  private final int securePort = Ports.free();
  private final Child process;

  private FluentServer(Certificates.Identity identity) {
    Path tools = Programs.requireFile(Programs.toolsDirectory().resolve("fluent"));
    List<Object> command =
        List.of(
            Programs.require("node"),
            Programs.projectRoot().resolve("testkit/fluent/server.js"),
            tools,
            port,
            keyedPort,
            securePort,
            identity.cert(),
            identity.key());
    process = Child.start(command.stream().map(Object::toString).toList());
    process.awaitStart("listening");
  }

  public static FluentServer start(Certificates.Identity identity) {
    return new FluentServer(identity);
  }

  public int port() {
    return port;
  }

  /** Demands the shared key. */
  public int keyedPort() {
    return keyedPort;
  }

  /** Demands TLS, the shared key and the user. */
  public int securePort() {
    return securePort;
  }

  /** Waits for so many entries with this in their message: tag, seconds, nanos and record. */
  public List<JsonNode> awaitEntries(String text, int count) {
    return JsonLines.awaitAtLeast(
        count,
        () ->
            JsonLines.parse(process.out()).stream()
                .filter(entry -> entry.at("/record/message").asText().contains(text))
                .toList());
  }

  @Override
  public void close() {
    process.close();
  }
}
