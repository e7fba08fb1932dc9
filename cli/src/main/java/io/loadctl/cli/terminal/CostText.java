package io.loadctl.cli.terminal;

import io.loadctl.proto.v1.Watched;
import java.util.StringJoiner;

/** What a watched process, cgroup or folder has cost, in one line. */
public final class CostText {
  private CostText() {}

  public static String of(Watched watched) {
    StringJoiner figures = new StringJoiner(", ", watched.getWhat() + "   ", "");
    if (watched.hasCores()) {
      figures.add(Figures.amount(watched.getCores(), "cores"));
    }
    if (watched.hasCpuSPerMillion()) {
      figures.add(Figures.amount(watched.getCpuSPerMillion(), "CPU seconds per million messages"));
    }
    if (watched.hasPeakMemoryBytes()) {
      figures.add("peak memory " + Figures.bytes((double) watched.getPeakMemoryBytes()));
    }
    if (watched.hasDiskGrowthBytes()) {
      long growth = watched.getDiskGrowthBytes();
      figures.add(
          (growth < 0 ? "shrank by " : "grew by ") + Figures.bytes(Math.abs((double) growth)));
      if (watched.hasDiskPerByte()) {
        figures.add(Figures.amount(watched.getDiskPerByte(), "bytes per byte sent"));
      }
      figures.add(watched.getDiskSettled() ? "settled" : "not settled");
    }
    return figures.toString();
  }
}
