package io.loadctl.traffic.routing;

import java.util.ArrayList;
import java.util.List;

/** A line as a daemon's parser sees it, with the number of the file's line where it starts. */
record ConfLine(int number, String text) {
  static List<ConfLine> split(String file) {
    List<ConfLine> lines = new ArrayList<>();
    file.lines().forEach(text -> lines.add(new ConfLine(lines.size() + 1, text)));
    return lines;
  }

  /** Joins each line that ends in a backslash to the next, without that one's indent. */
  static List<ConfLine> joinContinued(List<ConfLine> lines) {
    List<ConfLine> joined = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    int first = 0;
    for (ConfLine line : lines) {
      first = first == 0 ? line.number : first;
      String part = line.text.strip();
      boolean continued = part.endsWith("\\");
      text.append(part, 0, part.length() - (continued ? 1 : 0));
      if (!continued) {
        joined.add(new ConfLine(first, text.toString()));
        text.setLength(0);
        first = 0;
      }
    }
    if (first != 0) {
      joined.add(new ConfLine(first, text.toString()));
    }
    return joined;
  }
}
