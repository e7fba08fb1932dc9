package io.loadctl.observer;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.SightingTotals;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Random pipelines of harmless steps, after a known set of drops, repeats and changes. */
class HarmlessStepsTest {
  private static final int PIPELINES = 400;
  private static final int MESSAGES = 24;
  private static final List<String> PRESETS =
      List.of("access-log", "sshd", "firewall", "cef", "json-app", "java-stacktrace");
  private static final String OWN_PATTERN =
      "(\"user \\\"zo\u00eb\\\"\\topened C:\\\\new [\", int(1, 99), \"] \", words(2, 9))";

  private static final List<UnaryOperator<String>> WRAPPINGS =
      List.of(
          PipelineSteps::wrapped,
          text -> PipelineSteps.asciiOnly(PipelineSteps.wrapped(text)),
          text -> PipelineSteps.csv(PipelineSteps.syslogEscaped(text)),
          text -> PipelineSteps.underHeader(PipelineSteps.syslogEscaped(text), 1),
          text -> PipelineSteps.structuredData(PipelineSteps.syslogEscaped(text)));

  @Test
  void theObserverGivesExactlyTheDropsRepeatsAndChanges() {
    IntStream.range(0, PIPELINES).forEach(HarmlessStepsTest::check);
  }

  private static void check(int seed) {
    Random random = new Random(seed * 7919L);
    ContentSpec content = content(random);
    StampedRun run = new StampedRun(given -> given.mergeFrom(content));
    boolean sortsKeys = content.getPreset().equals("json-app") && random.nextBoolean();
    Set<Integer> kept = new TreeSet<>();
    List<String> messages = new ArrayList<>();
    int changes = 0;
    for (int sequence = 0; sequence < MESSAGES; sequence++) {
      String message = run.message(sequence);
      message = sortsKeys && message.startsWith("{") ? PipelineSteps.rewritten(message) : message;
      int fate = random.nextInt(8);
      if (fate > 0) {
        kept.add(sequence);
        changes += fate == 1 ? 1 : 0;
        messages.add(fate == 1 ? changed(message) : message);
      }
      if (fate == 2) {
        messages.add(message);
      }
    }

    List<List<String>> files = spread(pipeline(messages, random), random);
    files.forEach(run::read);

    SightingTotals totals = run.totals();
    String about =
        "seed %d, %s%s".formatted(seed, content, files.get(0).stream().limit(2).toList());
    assertThat(run.seen()).as(about).isEqualTo(kept);
    assertThat(List.of(totals.getArrivals(), totals.getCorrupt(), totals.getNotJudged()))
        .as(about)
        .isEqualTo(List.of((long) messages.size(), (long) changes, 0L));
    assertThat(totals.getForeign()).as(about).isZero();
  }

  private static ContentSpec content(Random random) {
    ContentSpec.Builder content = ContentSpec.newBuilder();
    if (random.nextInt(4) == 0) {
      content.setPattern(OWN_PATTERN);
    } else {
      content.setPreset(pick(PRESETS, random));
    }
    content.setStampIn(pick(List.of("", "", "", "end", "start", "field"), random));
    boolean header = content.getStampIn().equals("field") || random.nextBoolean();
    return content
        .setFormat(header ? "rfc5424" : "raw")
        .setSize(pick(List.of("", "", "1500..3500"), random))
        .build();
  }

  /** Changes the last letter of the text that is neither in the stamp nor in its member's name. */
  private static String changed(String message) {
    String masked = message.replaceAll("lcd\\w{8}-\\w{32}", "-".repeat(44));
    int at = message.length() - 1;
    while (!Character.isLetter(masked.charAt(at))) {
      at--;
    }
    return message.substring(0, at) + "Y" + message.substring(at + 1);
  }

  /** Returns the lines of each record. */
  private static List<List<String>> pipeline(List<String> messages, Random random) {
    List<String> records = messages;
    int wrappings = random.nextInt(3);
    boolean joins = random.nextInt(3) == 0;
    if (joins) {
      records = joined(records, random);
    }
    for (int i = 0; i < Math.max(wrappings, joins ? 1 : 0); i++) {
      records = records.stream().map(pick(WRAPPINGS, random)).toList();
    }
    int partLength = 50 + random.nextInt(400);
    List<Function<String, List<String>>> framings =
        List.of(
            List::of,
            line -> List.of(line + "\r"),
            line -> List.of(PipelineSteps.underHeader(line, line.length())),
            line -> PipelineSteps.cri(line, partLength),
            line -> PipelineSteps.docker(line, 16 << 10));
    Function<String, List<String>> framing = pick(framings, random);
    return records.stream()
        .map(record -> record.lines().map(framing).flatMap(List::stream).toList())
        .toList();
  }

  private static List<String> joined(List<String> messages, Random random) {
    List<String> records = new ArrayList<>();
    for (int at = 0; at < messages.size(); ) {
      int end = Math.min(messages.size(), at + 1 + random.nextInt(4));
      records.add(String.join("\n", messages.subList(at, end)));
      at = end;
    }
    return records;
  }

  private static List<List<String>> spread(List<List<String>> records, Random random) {
    List<List<String>> files = new ArrayList<>();
    IntStream.rangeClosed(0, random.nextInt(3)).forEach(file -> files.add(new ArrayList<>()));
    records.forEach(lines -> pick(files, random).addAll(lines));
    return files;
  }

  private static <T> T pick(List<T> options, Random random) {
    return options.get(random.nextInt(options.size()));
  }
}
