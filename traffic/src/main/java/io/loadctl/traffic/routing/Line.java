package io.loadctl.traffic.routing;

import java.util.ArrayList;
import java.util.List;

/** A line as a daemon's parser sees it, with the number of the file's line where it starts. */
record Line(int number, String text) {
  static List<Line> split(String file) {
    List<Line> lines = new ArrayList<>();
    file.lines().forEach(text -> lines.add(new Line(lines.size() + 1, text)));
    return lines;
  }

  /** Joins each line that ends in a backslash to the next, without that one's indent. */
  static List<Line> joinContinued(List<Line> lines) {
    List<Line> joined = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    int first = 0;
    for (Line line : lines) {
      first = first == 0 ? line.number : first;
      String part = line.text.strip();
      boolean continued = part.endsWith("\\");
      text.append(part, 0, part.length() - (continued ? 1 : 0));
      if (!continued) {
        joined.add(new Line(first, text.toString()));
        text.setLength(0);
        first = 0;
      }
    }
    if (first != 0) {
      joined.add(new Line(first, text.toString()));
    }
    return joined;
  }
}
