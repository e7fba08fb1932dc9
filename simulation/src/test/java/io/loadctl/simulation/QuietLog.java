package io.loadctl.simulation;

import io.netty.util.ResourceLeakDetector;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Keeps the log of hundreds of simulated processes out of the build's output. */
final class QuietLog implements BeforeEachCallback, AfterEachCallback {
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();
  private PrintStream original;
  private ResourceLeakDetector.Level leakLevel;

  @Override
  public void beforeEach(ExtensionContext context) {
    // A process that is killed frees no buffers.
    leakLevel = ResourceLeakDetector.getLevel();
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    original = System.err;
    System.setErr(new PrintStream(log, false, StandardCharsets.UTF_8));
  }

  @Override
  public void afterEach(ExtensionContext context) {
    System.setErr(original);
    ResourceLeakDetector.setLevel(leakLevel);
  }

  /** The faults that were caught and logged, each with its stack trace. */
  List<String> errors() {
    return Pattern.compile(" ERROR .*(\\R\\D.*)*")
        .matcher(log.toString(StandardCharsets.UTF_8))
        .results()
        .map(MatchResult::group)
        .toList();
  }
}
