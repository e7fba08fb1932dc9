package io.loadctl.cli.terminal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Rows of text in aligned columns. A column that holds only numbers is aligned to the right. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... headers) {
    row(headers);
  }

  public Table row(String... cells) {
    rows.add(Arrays.stream(cells).map(Figures::printable).toList());
    return this;
  }

  @Override
  public String toString() {
    List<String> formats = new ArrayList<>();
    for (int column = 0; column < rows.get(0).size(); column++) {
      int at = column;
      List<String> cells = rows.stream().map(row -> row.get(at)).toList();
      int width = cells.stream().mapToInt(String::length).max().orElse(0);
      boolean numbers =
          cells.stream().skip(1).allMatch(cell -> cell.matches("-|[+-]?[\\d,.]+(%|/s| \\w{1,2})?"));
      formats.add("%" + (numbers ? "" : "-") + Math.max(1, width) + "s");
    }
    String format = String.join("  ", formats);
    StringBuilder text = new StringBuilder();
    rows.forEach(
        row -> text.append(String.format(format, row.toArray()).stripTrailing()).append('\n'));
    return text.toString();
  }
}
