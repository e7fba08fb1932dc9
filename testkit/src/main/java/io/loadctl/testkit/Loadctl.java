package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Runs the product as users do: as a process of its own, with its history in {@code home}. */
public record Loadctl(Path home) {
  private static final Pattern PROGRESS = Pattern.compile("(?m)^ *(\\d+):(\\d\\d) ");

  public ProcessBuilder command(String... args) {
    List<String> command = new ArrayList<>();
    command.add(Programs.java());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8"));
    // The build names the release's own jars and their class-data archive, which start faster.
    String archive = System.getProperty("loadctl.archive");
    if (archive != null) {
      command.addAll(List.of("-XX:SharedArchiveFile=" + archive, "-Xlog:disable"));
    }
    String classes = System.getProperty("loadctl.classes", System.getProperty("java.class.path"));
    command.addAll(List.of("-cp", classes, "io.loadctl.cli.Main"));
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command).directory(home.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("LOADCTL_") || name.startsWith("AWS_"));
    builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    builder.environment().put("XDG_CONFIG_HOME", home.resolve("config").toString());
    builder.environment().put("LOADCTL_DATA_DIR", home.resolve("data").toString());
    return builder;
  }

  public Child start(String... args) {
    return Child.start(command(args));
  }

  public Child.Result run(String... args) {
    return Child.run(command(args));
  }

  /** Runs a command line whose arguments hold no spaces. */
  public Child.Result line(String line) {
    return run(line.split(" "));
  }

  /** Waits until a run's progress shows this second or a later one, or the run has ended. */
  public static void awaitSecond(Child run, int second) {
    await().atMost(Child.PATIENCE).until(() -> !run.isAlive() || lastSecond(run) >= second);
  }

  private static int lastSecond(Child run) {
    return PROGRESS
        .matcher(run.err())
        .results()
        .mapToInt(time -> 60 * Integer.parseInt(time.group(1)) + Integer.parseInt(time.group(2)))
        .max()
        .orElse(-1);
  }

  /** What a command with {@code --json} printed. */
  public static JsonNode json(Child.Result result) {
    try {
      JsonNode json = new ObjectMapper().readTree(result.out());
      if (json.isMissingNode()) {
        throw new AssertionError("no JSON in " + result);
      }
      return json;
    } catch (JsonProcessingException e) {
      throw new AssertionError("no JSON in " + result, e);
    }
  }
}
