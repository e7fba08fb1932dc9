package io.loadctl.cli.learn;

import static io.loadctl.traffic.input.BadInputException.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.cli.learn.TemplateWriter.Repetition;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.logfile.LineSplitter;
import io.loadctl.traffic.logfile.LogClock;
import io.loadctl.traffic.logfile.LogRecord;
import io.loadctl.traffic.logfile.RecordJoiner;
import java.io.IOException;
import java.io.InputStream;

/** Reads samples one after another, and then writes a scenario that resembles them all. */
final class Learner {
  /** A compression ratio that is this close to the sample's is left as it is. */
  private static final double CLOSE_ENOUGH = 0.1;

  private static final int ATTEMPTS = 6;

  private final Tokenizer tokenizer = new Tokenizer();
  private final RecordStructure structure = new RecordStructure();
  private final HarmlessValues harmless;
  private final TemplateTable templates = new TemplateTable();
  private final Measurements.Collector measured = new Measurements.Collector();
  private final RateCurve curve = new RateCurve();
  private final LogClock clock = new LogClock();
  private long lines;

  private record Attempt(LearntPattern pattern, Measurements result, double error) {}

  Learner(KeptWords kept) {
    this.harmless = new HarmlessValues(tokenizer, kept);
  }

  /** Reads a sample, plain or gzip. */
  void read(InputStream sample) throws IOException {
    structure.beginSample();
    RecordHandOver templating = new RecordHandOver(this::addToTemplates);
    RecordJoiner joiner =
        new RecordJoiner(
            record -> {
              measure(record);
              templating.add(record);
            });
    LineSplitter.readUnlimited(
        sample,
        (line, length) -> {
          // A pattern is text, so a sample is decoded, unlike a replay.
          byte[] text = TextFiles.text(line, length).getBytes(UTF_8);
          joiner.accept(text, text.length);
        });
    joiner.finish();
    templating.finish();
  }

  LearntScenario finish() {
    require(lines > 0, "the sample has no lines");
    Measurements sample = measured.finish();
    Attempt best = closest(sample);
    return new LearntScenario(
        yaml(best.pattern), lines, measured.count(), best.pattern, sample, best.result);
  }

  private void measure(LogRecord record) {
    lines += record.lines();
    measured.add(record.bytes(), record.bytes().length);
    FoundTime time = record.time();
    if (time == null) {
      curve.addWithoutTime();
    } else {
      curve.add(clock.nanos(time));
    }
  }

  private void addToTemplates(LogRecord record) {
    tokenizer.read(record, structure.read(record));
    harmless.mark();
    templates.add(tokenizer);
  }

  /**
   * Repeats values more or less until the messages compress as the sample does. It halves its way
   * to the smallest change that is close enough, since repeated records are less like a real log.
   */
  private Attempt closest(Measurements sample) {
    Attempt best = attempt(Repetition.AS_SEEN, sample);
    if (Math.abs(best.error) <= CLOSE_ENOUGH) {
      return best;
    }
    boolean more = best.error < 0;
    double tooLittle = 0;
    double enough = 1;
    for (int i = 0; i < ATTEMPTS; i++) {
      double change = (tooLittle + enough) / 2;
      // From a twentieth of a record to fifty, or from all of the repetition to none of it.
      Repetition repetition =
          more
              ? new Repetition(1, 0.05 * Math.pow(1000, change))
              : new Repetition(Math.pow(1 - change, 4), 0);
      Attempt next = attempt(repetition, sample);
      boolean reached = (more ? -next.error : next.error) <= CLOSE_ENOUGH;
      tooLittle = reached ? tooLittle : change;
      enough = reached ? change : enough;
      // A gain too small to matter is not worth a pattern that is harder to read.
      boolean gains = Math.abs(next.error) < Math.abs(best.error) - 0.01;
      best = gains || Math.abs(next.error) <= CLOSE_ENOUGH ? next : best;
    }
    return best;
  }

  private Attempt attempt(Repetition repetition, Measurements sample) {
    StructureNames names = new StructureNames(templates, measured.count(), harmless);
    boolean dayFirst = clock.dayOrder() == DayOrder.DAY_FIRST || tokenizer.sawDayFirst();
    TemplateWriter writer = new TemplateWriter(names, dayFirst, repetition);
    LearntPattern pattern = LearntPattern.of(templates, measured.count(), writer);
    try {
      Measurements result = pattern.measure(curve.shapes(), measured.count());
      return new Attempt(
          pattern, result, Math.log(result.compressionRatio() / sample.compressionRatio()));
    } catch (BadInputException e) {
      throw new BadInputException(
          "the sample's records are past a pattern's limits ("
              + e.problem().lines().findFirst().orElse("")
              + "); cut its longest lines");
    }
  }

  private String yaml(LearntPattern pattern) {
    StringBuilder yaml = new StringBuilder();
    yaml.append(
        "# Written by loadctl learn. Read it before you share it: keys and programs' names are the sample's own.\n");
    yaml.append("version: 1\nformat: raw\n");
    if (pattern.severalLines()) {
      yaml.append("line-ends: keep\n");
    }
    if (!curve.shapes().isEmpty()) {
      yaml.append(
          "\n# The sample's rate over time. --rate replaces it, and --speed shortens it.\nstages:\n");
      curve.shapes().forEach(shape -> yaml.append("  - ").append(shape).append('\n'));
    }
    yaml.append(
        "\n# One template on each line, with the number of records that it stands for.\npattern: |-\n");
    return yaml.append(pattern.text().indent(2)).toString();
  }
}
