package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Learns from lines, and makes the messages of what was learnt. */
final class Samples {
  private Samples() {}

  static LearntScenario learn(int count, IntFunction<String> line) throws IOException {
    return learn(KeptWords.NONE, count, line);
  }

  static LearntScenario learn(KeptWords kept, int count, IntFunction<String> line)
      throws IOException {
    Learner learner = new Learner(kept);
    String sample = IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n"));
    learner.read(new ByteArrayInputStream(sample.getBytes(UTF_8)));
    return learner.finish();
  }

  static List<String> messages(LearntScenario scenario, int count) {
    String start = "pattern: |-\n";
    String pattern = scenario.yaml().substring(scenario.yaml().indexOf(start) + start.length());
    Target target = Target.parse("relp://localhost");
    Settings settings =
        new Settings().add("seed", "1").add("target", target.toString()).add("pattern", pattern);
    RunSpec spec = Specs.resolve(settings.toSpec(Settings.Files.NONE), FileSource.NONE);
    MessageWriter writer =
        MessageSource.compile(spec, 0, Origin.example(), FileSource.NONE).writer(target);
    ByteBuffer buffer = ByteBuffer.allocate(writer.maxBytes());
    List<String> messages = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      writer.write(
          index,
          Instant.parse("2026-09-03T07:05:01Z").getEpochSecond() * 1_000_000_000,
          3,
          index,
          buffer.clear());
      messages.add(UTF_8.decode(buffer.flip()).toString());
    }
    return messages;
  }
}
