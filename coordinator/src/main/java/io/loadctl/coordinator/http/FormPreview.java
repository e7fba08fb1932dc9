package io.loadctl.coordinator.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.coordinator.file.FileRefs;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.SpecText;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** What the form shows while it is filled in: the first messages, and the same run as a command. */
final class FormPreview {
  private static final int MESSAGES = 5;
  private static final int SHOWN_BYTES = 2000;

  private FormPreview() {}

  /** A half-typed form is no fault of the caller, so its error is an ordinary answer. */
  static ApiResponse of(
      ApiRequest request, Function<ObjectNode, RunSpec> reader, UnaryOperator<RunSpec> shown)
      throws IOException {
    ObjectNode settings = request.body();
    try {
      RunSpec spec = reader.apply(settings);
      SpecBody.refuseWhatNeedsAClient(spec);
      // A schedule's files may be large, and this is asked at each key press.
      List<String> messages = FileRefs.in(spec).isEmpty() ? messages(spec) : List.of();
      String command = SpecText.command(shown.apply(spec), request.coordinator());
      return ApiResponse.value(Map.of("command", command, "messages", messages));
    } catch (BadInputException e) {
      return ApiResponse.value(Map.of("error", String.valueOf(e.getMessage())));
    }
  }

  private static List<String> messages(RunSpec given) {
    RunSpec.Builder draft = given.toBuilder();
    if (!given.hasSeed()) {
      // Otherwise every key press would bring other words.
      draft.setSeed(1);
    }
    for (StreamSpec.Builder stream : draft.getStreamsBuilderList()) {
      if (stream.getWire().getTargetsCount() == 0) {
        stream.getWireBuilder().addTargets("stdout:");
      }
    }
    RunSpec spec = Specs.resolve(draft.build(), FileSource.NONE);
    Target target = Target.parse(spec.getStreams(0).getWire().getTargets(0));
    MessageWriter writer =
        MessageSource.compile(spec, 0, Origin.example(), FileSource.NONE).writer(target);
    ByteBuffer buffer = ByteBuffer.allocate(writer.maxBytes());
    long nowNanos = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
    List<String> messages = new ArrayList<>();
    for (int index = 0; index < MESSAGES; index++) {
      writer.write(index, nowNanos, 0, index, buffer.clear());
      String text = new String(buffer.array(), 0, Math.min(buffer.position(), SHOWN_BYTES), UTF_8);
      messages.add(
          buffer.position() > SHOWN_BYTES ? text + "…" : text.replaceFirst("(\r?\n|\0)\\z", ""));
    }
    return messages;
  }
}
