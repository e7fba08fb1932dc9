package io.loadctl.cli.terminal;

import io.loadctl.proto.v1.Watched;
import java.util.Locale;
import java.util.StringJoiner;

/** What a watched process or cgroup has cost, in one line. */
public final class CostText {
  private CostText() {}

  public static String of(Watched watched) {
    StringJoiner figures = new StringJoiner(", ", watched.getWhat() + "   ", "");
    if (watched.hasCores()) {
      figures.add(String.format(Locale.ROOT, "%.2f cores", watched.getCores()));
    }
    if (watched.hasCpuSPerMillion()) {
      figures.add(
          String.format(
              Locale.ROOT, "%,.2f CPU seconds per million messages", watched.getCpuSPerMillion()));
    }
    if (watched.hasPeakMemoryBytes()) {
      figures.add("peak memory " + Figures.bytes((double) watched.getPeakMemoryBytes()));
    }
    return figures.toString();
  }
}
