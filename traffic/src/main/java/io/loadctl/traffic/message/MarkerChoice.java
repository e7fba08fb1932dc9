package io.loadctl.traffic.message;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Which of a stream's messages serve as markers. Pipelines filter by priority, or by the level in
 * the text, so markers take turns among these kinds: with 1% errors, every second one is an error.
 * Immutable.
 */
public final class MarkerChoice {
  private static final int WRITTEN_MESSAGES = 4096;
  private static final int WRITTEN_BYTES = 1 << 20;

  /** A priority is known without writing the message, so rarer ones can be looked for. */
  private static final int SEARCHED_MESSAGES = 100_000;

  private static final int EXAMPLES_OF_A_KIND = 32;
  private static final int MAX_KINDS = 256;

  /** A level stands near the start of a text. */
  private static final int LEVEL_WITHIN_BYTES = 512;

  private static final Pattern LEVEL =
      Pattern.compile(
          "\\b(?:TRACE|DEBUG|INFO|WARN|ERROR|CRIT|FATAL)|(?<=[\"=\\[])(?:trace|debug|info|warn|error|crit|fatal)");

  private static final SoftCache<Long, MarkerChoice> CHOSEN = new SoftCache<>();

  private record Kind(int priority, String level) {}

  private record Example(long index, int bytes) {}

  private final List<List<Example>> kinds;

  private MarkerChoice(List<List<Example>> kinds) {
    this.kinds = kinds;
  }

  /** Looks through the stream's first messages, once for all agents of a process. */
  public static MarkerChoice of(MessageSource source, Target target) {
    return CHOSEN.get(
        source.salt(source.origin().runId()),
        () -> new MarkerChoice(List.copyOf(examples(source, source.writer(target)).values())));
  }

  /** The PRI values that a stream's markers have: those of its first messages, and -1 for none. */
  public static IntStream priorities(RunSpec run, int stream, FileSource files) {
    MessageSource source = MessageSource.compile(run, stream, Origin.shortest(), files);
    MessageWriter writer = source.writer(Contents.targets(run.getStreams(stream)).get(0));
    return examples(source, writer).keySet().stream().mapToInt(Kind::priority);
  }

  private static Map<Kind, List<Example>> examples(MessageSource source, MessageWriter writer) {
    Map<Kind, List<Example>> kinds = new LinkedHashMap<>();
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    BitSet priorities = new BitSet();
    long written = 0;
    for (int index = 0; index < SEARCHED_MESSAGES; index++) {
      int planned = source.priorities().at(index);
      // Every priority gets a marker, since a place may expect only that one.
      boolean enough =
          index >= WRITTEN_MESSAGES || written >= WRITTEN_BYTES || kinds.size() >= MAX_KINDS;
      if (priorities.get(planned) && enough) {
        continue;
      }
      priorities.set(planned);
      int priority = writer.writeMarker(index, MessageSource.SAMPLE_NANOS, 0, 0, out.clear());
      written += out.position();
      List<Example> examples =
          kinds.computeIfAbsent(new Kind(priority, level(out)), first -> new ArrayList<>());
      if (examples.size() < EXAMPLES_OF_A_KIND) {
        examples.add(new Example(index, out.position()));
      }
    }
    kinds.values().forEach(examples -> examples.sort(Comparator.comparingInt(Example::bytes)));
    return kinds;
  }

  private static String level(ByteBuffer message) {
    int length = Math.min(message.position(), LEVEL_WITHIN_BYTES);
    Matcher level = LEVEL.matcher(StandardCharsets.ISO_8859_1.decode(message.slice(0, length)));
    return level.find() ? level.group() : "";
  }

  /** So many markers in a row have one of each kind. */
  public int kinds() {
    return kinds.size();
  }

  /**
   * The message for the marker with this number. The shortest of each kind come first, and later
   * ones differ from them in what else a pipeline may filter by, such as the host.
   */
  public long index(long number) {
    List<Example> examples = kinds.get((int) (number % kinds.size()));
    return examples.get((int) (number / kinds.size() % examples.size())).index();
  }
}
