package io.loadctl.cli.preview;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.start.SpecOptions;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.protocols.transport.output.OutputKind;
import io.loadctl.traffic.profile.Rate;
import io.loadctl.traffic.spec.Specs;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code loadctl preview}. */
@Command(
    name = "preview",
    description = {
      "Write the messages that start would send to standard output, without waiting.",
      "It takes start's flags, and sends nothing to any target. Without --count or --duration it"
          + " writes 10 messages, or all of a replay."
    },
    footer = {
      "%nExamples:",
      "  loadctl preview --count 3",
      "  loadctl preview --pattern '([\"GET\", \"POST\"], \" /\", randword)' --seed 1",
      "  loadctl preview --preset access-log --format json --count 1M > sample.ndjson"
    })
public final class PreviewCommand implements Callable<Integer> {
  private static final int USUAL_COUNT = 10;

  @Mixin private SpecOptions options = new SpecOptions();

  @Override
  public Integer call() throws IOException {
    UnresolvedRun given = options.unresolved();
    RunSpec.Builder completed = given.spec().toBuilder();
    completed.getStreamsBuilderList().forEach(PreviewCommand::complete);
    UnresolvedRun unresolved = given.with(completed.build());
    RunSpec spec = unresolved.resolve();
    Specs.warnings(spec, unresolved.files())
        .forEach(text -> System.err.println("warning: " + text));
    // System.out would hide a closed pipe, and an endless preview would never end.
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    try {
      new Preview(spec, unresolved.files(), Instant.now()).writeTo(out);
    } catch (IOException e) {
      if (!OutputKind.ofStandardOutput().isPipe()) {
        throw e;
      }
    }
    return ExitCode.PASSED;
  }

  private static void complete(StreamSpec.Builder stream) {
    if (stream.getWire().getTargetsCount() == 0) {
      stream.getWireBuilder().addTargets("stdout:");
    }
    LoadSpec load = stream.getLoad();
    boolean onePass = stream.getContent().hasReplay() && !stream.getContent().getReplayLoop();
    // A duration says nothing about how many messages the rate max would send.
    boolean timed = load.hasDurationS() && !Rate.isMax(load.getRate());
    if (!load.hasCount() && !timed && !load.getForever() && !onePass) {
      stream.getLoadBuilder().setCount(USUAL_COUNT);
    }
  }
}
