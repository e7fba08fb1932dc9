package io.loadctl.observer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.traffic.delivery.ContentRules;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/** The messages of a verified run as its sender writes them, and an observer that takes them in. */
public final class StampedRun {
  private static final String TARGET = "relp://localhost";
  private static final long NOW = 1_800_000_000_000_000_000L;

  final Tallies tallies = new Tallies(() -> NOW, 0);
  final PlaceObservation observation = tallies.observe("run", totals -> {});
  public final Intake intake = tallies.intake();
  private final MessageWriter writer;

  /** The messages have no framing, so their line ends are real. */
  public StampedRun(Consumer<ContentSpec.Builder> content) {
    RunSpec.Builder run = RunSpec.newBuilder().setSeed(1).addVerify("fleet");
    run.addStreamsBuilder().getWireBuilder().addTargets(TARGET);
    content.accept(run.getStreamsBuilder(0).getContentBuilder());
    Origin origin = new Origin("run", 0, "agent", "web1", 7, ZoneOffset.UTC);
    writer =
        MessageSource.compile(
                Specs.resolve(run.build(), FileSource.NONE), 0, origin, FileSource.NONE)
            .writer(Target.parse(TARGET));
  }

  public static StampedRun ofPreset(String name) {
    return new StampedRun(content -> content.setPreset(name).setFormat("raw"));
  }

  public StampedRun judgedBy(List<String> forbid, List<String> require) {
    observation.tally().setContentRules(ContentRules.of(forbid, require));
    return this;
  }

  String message(int sequence) {
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    writer.write(sequence, NOW, 0, sequence, out);
    return new String(out.array(), 0, out.position(), UTF_8);
  }

  public List<String> messages(int count) {
    return IntStream.range(0, count).mapToObj(this::message).toList();
  }

  /** Reads the lines of one file to its end, and returns the totals so far. */
  SightingTotals read(List<String> lines) {
    LineStream file = intake.lines();
    intake.begin();
    lines.forEach(line -> pass(line, file));
    file.flush();
    intake.end(0);
    return totals();
  }

  /** Other bytes stand on both sides, as in a read buffer. */
  static void pass(String line, Messages out) {
    byte[] bytes = ("\"x\n" + line + "\ny\"").getBytes(UTF_8);
    out.accept(bytes, 3, bytes.length - 3);
  }

  SightingTotals record(String text, String... values) {
    byte[] bytes = text.getBytes(UTF_8);
    byte[] fields = (String.join("\n", values) + "\n").getBytes(UTF_8);
    intake.begin();
    intake.acceptRecord(bytes, 0, bytes.length, fields, fields.length);
    intake.end(0);
    return totals();
  }

  public SightingTotals totals() {
    return Arrivals.totals(observation);
  }

  /** The sequences that the observer would report as seen. */
  public Set<Integer> seen() {
    Set<Integer> seen = new TreeSet<>();
    observation
        .tally()
        .reportChanges(
            true,
            sender ->
                sender
                    .getPagesList()
                    .forEach(page -> read(page.getBitmap().asReadOnlyByteBuffer(), seen)),
            second -> {});
    return seen;
  }

  private static void read(ByteBuffer page, Set<Integer> into) {
    RoaringBitmap bitmap = new RoaringBitmap();
    try {
      bitmap.deserialize(page);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    bitmap.stream().forEach(into::add);
  }
}
