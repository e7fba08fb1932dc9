package io.loadctl.acceptance.learn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.cli.learn.LearnCommand;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** A scenario that {@code learn} wrote, in this process because there are hundreds of them. */
record LearntTraffic(String scenario) {
  static LearntTraffic of(List<String> records, Path folder) throws IOException {
    Path sample = Files.write(folder.resolve("sample.log"), records);
    Path output = folder.resolve("learnt.yaml");
    assertThat(new CommandLine(new LearnCommand()).execute(sample.toString(), "--output=" + output))
        .isZero();
    return new LearntTraffic(Files.readString(output));
  }

  List<String> messages(int count) {
    Target target = Target.parse("relp://localhost");
    Settings settings =
        new Settings()
            .add("seed", "1")
            .add("target", target.toString())
            .add("pattern", scenario.split("pattern: \\|-\n")[1]);
    RunSpec spec = Specs.resolve(settings.toSpec(Settings.Files.NONE), FileSource.NONE);
    MessageWriter writer =
        MessageSource.compile(spec, 0, Origin.example(), FileSource.NONE).writer(target);
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    List<String> messages = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      writer.write(
          index, 1_800_000_000_000_000_000L + index * 77_777_777_777L, 0, index, out.clear());
      messages.add(new String(out.array(), 0, out.position(), UTF_8));
    }
    return messages;
  }
}
