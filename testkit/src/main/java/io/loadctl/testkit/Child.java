package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A process that a test started. Its output is kept, and closing ends it with its descendants. */
public final class Child implements AutoCloseable {
  /**
   * Long enough for a busy machine, so it runs out only in a failing test. While you mend one,
   * {@code -Dloadctl.patience=SECONDS} shortens it.
   */
  public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("loadctl.patience", 120));

  private final Process process;
  private final Path out;
  private final Path err;

  /** How a process ended. */
  public record Result(int exit, String out, String err) {}

  private Child(Process process, Path out, Path err) {
    this.process = process;
    this.out = out;
    this.err = err;
  }

  public static Child start(ProcessBuilder command) {
    try {
      Path out = Files.createTempFile("loadctl-test", ".out");
      Path err = Files.createTempFile("loadctl-test", ".err");
      command.redirectOutput(out.toFile()).redirectError(err.toFile());
      return new Child(command.start(), out, err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Child start(List<String> command) {
    return start(new ProcessBuilder(command));
  }

  public static Result run(ProcessBuilder command) {
    try (Child child = start(command)) {
      return child.finish();
    }
  }

  public static Result run(String... command) {
    return run(new ProcessBuilder(command));
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public OutputStream stdin() {
    return process.getOutputStream();
  }

  public String out() {
    return read(out);
  }

  public String err() {
    return read(err);
  }

  /** Waits until either output holds this text. */
  public Child awaitOutput(String text) {
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(25))
        .until(() -> !isAlive() || (out() + err()).contains(text));
    if (!(out() + err()).contains(text)) {
      throw new AssertionError("ended without printing \"" + text + "\":\n" + out() + err());
    }
    return this;
  }

  /** As {@link #awaitOutput}, for a server that no test can close yet: a failure ends it. */
  Child awaitStart(String text) {
    try {
      return awaitOutput(text);
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  /** Sends a signal by name, such as {@code INT} or {@code STOP}. */
  public void signal(String name) {
    run("sh", "-c", "kill -s " + name + " " + pid());
  }

  /** Closes its input and waits for its end. */
  public Result finish() {
    return finish(PATIENCE);
  }

  public Result finish(Duration patience) {
    try {
      stdin().close();
      if (!process.waitFor(patience.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new AssertionError("still running after " + patience + ":\n" + out() + err());
      }
      return new Result(process.exitValue(), out(), err());
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
    try {
      Files.deleteIfExists(out);
      Files.deleteIfExists(err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
