package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Reads what a receiver has filed, one JSON object a line. */
public final class JsonLines {
  private static final ObjectMapper JSON = new ObjectMapper();

  private JsonLines() {}

  /** The whole lines of a file that may be missing or still growing. */
  public static List<JsonNode> read(Path file) {
    try {
      return Files.exists(file)
          ? parse(new String(Files.readAllBytes(file), StandardCharsets.UTF_8))
          : List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static List<JsonNode> parse(String text) {
    List<JsonNode> records = new ArrayList<>();
    for (String line : text.substring(0, text.lastIndexOf('\n') + 1).lines().toList()) {
      try {
        records.add(JSON.readTree(line));
      } catch (IOException e) {
        throw new AssertionError("not JSON: " + line, e);
      }
    }
    return records;
  }

  /** Waits for at least this many records and returns all that there are. */
  public static List<JsonNode> awaitAtLeast(int count, Supplier<List<JsonNode>> records) {
    await()
        .atMost(Child.PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100))
        .until(() -> records.get().size(), size -> size >= count);
    return records.get();
  }
}
