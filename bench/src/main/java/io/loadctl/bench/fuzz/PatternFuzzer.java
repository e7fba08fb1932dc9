package io.loadctl.bench.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Random;

/**
 * Any pattern is refused as bad input before the run, or gives well-formed messages of the asked
 * size that depend on nothing but their index and time.
 */
public final class PatternFuzzer {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final Origin ORIGIN =
      new Origin("00000000", 0, "agent", "host", 1, ZoneId.of("Europe/Paris"));
  private static final Target TARGET = Target.parse("stdout:");
  private static final long DAY_NANOS = 86_400_000_000_000L;
  private static final int MESSAGES = 4;

  private PatternFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    // The other flags follow from the input, so that a finding's file is simply the pattern.
    Random random = new Random(Arrays.hashCode(input));
    RunSpec run = run(new String(input, UTF_8), random);
    MessageSource source;
    MessageWriter writer;
    try {
      source = MessageSource.compile(run, 0, ORIGIN, FileSource.NONE);
      writer = source.writer(TARGET);
    } catch (BadInputException refused) {
      return;
    }
    for (int i = 0; i < MESSAGES; i++) {
      long index = random.nextLong(1L << 40);
      long dueNanos = random.nextLong(40_000 * DAY_NANOS);
      ByteBuffer message = write(writer, index, dueNanos);
      if (!message.equals(write(source.writer(TARGET), index, dueNanos))) {
        throw new AssertionError("message " + index + " depends on those before it: " + run);
      }
      check(message, source.format(), run);
    }
  }

  private static RunSpec run(String pattern, Random random) {
    Format[] formats = Format.values();
    Format format = formats[random.nextInt(formats.length)];
    ContentSpec.Builder content =
        ContentSpec.newBuilder().setFormat(format.label()).setMark(random.nextBoolean());
    switch (random.nextInt(8)) {
      case 0 -> content.setTag(pattern);
      case 1 -> content.addStructuredData("id.name=" + pattern);
      case 2, 3, 4 -> content.setPattern(pattern);
      default -> content.setPattern(pattern).setSize(Integer.toString(1 + random.nextInt(400)));
    }
    RunSpec.Builder run =
        RunSpec.newBuilder().addStreams(StreamSpec.newBuilder().setContent(content));
    return (random.nextBoolean() ? run.addVerify("fleet") : run).build();
  }

  private static ByteBuffer write(MessageWriter writer, long index, long dueNanos) {
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    writer.write(index, dueNanos, 0, index, out);
    return out.flip();
  }

  private static void check(ByteBuffer message, Format format, RunSpec run) throws IOException {
    String size = run.getStreams(0).getContent().getSize();
    if (!size.isEmpty() && message.remaining() != Integer.parseInt(size) + 1) {
      throw new AssertionError(message.remaining() + " bytes with the line end: " + run);
    }
    String line = UTF_8.newDecoder().decode(message).toString();
    if (line.indexOf('\n') != line.length() - 1) {
      throw new AssertionError("not one line: " + line + run);
    }
    if (format.isJson() && !JSON.readTree(line).isObject()) {
      throw new AssertionError("not an object: " + line + run);
    }
  }
}
