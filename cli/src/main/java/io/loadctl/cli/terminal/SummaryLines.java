package io.loadctl.cli.terminal;

import static io.loadctl.cli.terminal.Figures.count;

import io.loadctl.proto.v1.Percentiles;
import java.util.List;
import java.util.function.Function;

/** The layout of a summary: a label, a count in a column of its own, and a remark. */
final class SummaryLines {
  private static final int LISTED = 5;

  private final StringBuilder text = new StringBuilder();
  private final int width;

  SummaryLines(long largestCount) {
    this.width = count(largestCount).length();
  }

  static String percentiles(Percentiles of) {
    return "p50 "
        + Figures.millis(of.getP50())
        + "   p99 "
        + Figures.millis(of.getP99())
        + "   max "
        + Figures.millis(of.getMax());
  }

  <T> void list(String label, List<T> items, long all, Function<T, String> describe) {
    for (int at = 0; at < Math.min(LISTED, items.size()); at++) {
      labelled(at == 0 ? label : "", describe.apply(items.get(at)));
    }
    if (all > LISTED) {
      labelled("", "and " + count(all - LISTED) + " more; see --json");
    }
  }

  void figure(String label, long count, String remark) {
    labelled(label, aligned(count, remark));
  }

  String aligned(long count, String remark) {
    return String.format("%" + width + "s   %s", count(count), remark);
  }

  void labelled(String label, String value) {
    line(String.format("%-9s %s", label, value));
  }

  void line(String line) {
    text.append(Figures.printable(line).stripTrailing()).append('\n');
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
