package io.loadctl.cli.learn;

import io.loadctl.cli.terminal.Figures;
import java.util.List;
import java.util.Locale;

/** Says how close a scenario came to its samples, and which of their words remain in it. */
final class LearnSummary {
  private static final int WIDTH = 100;
  private static final int MAX_REPLACED = 500;

  private LearnSummary() {}

  static String text(LearntScenario scenario, String destination) {
    Measurements sample = scenario.sample();
    Measurements result = scenario.result();
    return String.format(
            Locale.ROOT,
            """
            LEARNT  %s from %s, written to %s

            covered      %.1f%% of the lines; %.1f%% were rare

                             sample     result
            mean size    %,10.1f %,10.1f   bytes
            median size  %,10d %,10d
            p99 size     %,10d %,10d
            compression  %10.1f %10.1f   times, with gzip

            """,
            Figures.count(scenario.pattern().templates(), "template"),
            Figures.count(scenario.lines(), "line"),
            Figures.printable(destination),
            Math.floor(scenario.pattern().coveredLines() * 1000.0 / scenario.lines()) / 10,
            scenario.pattern().rareLines() * 100.0 / scenario.lines(),
            sample.meanBytes(),
            result.meanBytes(),
            sample.medianBytes(),
            result.medianBytes(),
            sample.p99Bytes(),
            result.p99Bytes(),
            sample.compressionRatio(),
            result.compressionRatio())
        + remaining(scenario.pattern().words());
  }

  /** The words that were replaced. They may be names and secrets. */
  static String replaced(SampleWords words) {
    List<String> all = words.replaced();
    return wrapped(
            "These were replaced, the most frequent first. To keep one, give --keep WORD.",
            all.subList(0, Math.min(all.size(), MAX_REPLACED)))
        + (all.size() > MAX_REPLACED
            ? "\n  and " + Figures.count(all.size() - MAX_REPLACED) + " more"
            : "");
  }

  private static String remaining(SampleWords words) {
    return words.remaining().isEmpty()
        ? "Only known and kept words of the sample remain. This is no guarantee of anonymity."
        : wrapped(
            "These keys, programs and codes remain. Check them: this is no guarantee of anonymity.",
            words.remaining());
  }

  private static String wrapped(String heading, List<String> words) {
    StringBuilder text = new StringBuilder(heading);
    int column = WIDTH;
    for (String word : words) {
      if (column + word.length() >= WIDTH) {
        text.append("\n ");
        column = 1;
      }
      text.append(' ').append(Figures.printable(word));
      column += word.length() + 1;
    }
    return text.toString();
  }
}
