package io.loadctl.traffic.profile;

import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.List;

/** One line of a table of numbers, with whichever separator its spreadsheet chose. */
record CsvRow(int line, List<String> cells, char separator) {
  /** The rows that hold anything, less comments and the empty cells at either end. */
  static List<CsvRow> split(String csv) {
    List<String> lines = csv.lines().toList();
    char separator = separator(lines);
    List<CsvRow> rows = new ArrayList<>();
    for (int at = 0; at < lines.size(); at++) {
      List<String> cells = cells(lines.get(at), separator);
      if (!cells.isEmpty() && !isComment(cells.get(0))) {
        rows.add(new CsvRow(at + 1, cells, separator));
      }
    }
    if (rows.stream().allMatch(row -> row.cells.get(0).isEmpty())) {
      rows.replaceAll(
          row -> new CsvRow(row.line, row.cells.subList(1, row.cells.size()), separator));
    }
    return rows;
  }

  /** A cell with a decimal point and no grouping, or an error where that would be a guess. */
  String number(int column) {
    String cell = cells.get(column).replaceAll("(?<=\\d)[ \u00a0\u202f'’](?=\\d{3}(?!\\d))", "");
    boolean groupedOrDecimal = cell.matches("[1-9]\\d{0,2}[.,]\\d{3}");
    if (groupedOrDecimal && (separator == ';' || (separator != ',' && cell.contains(",")))) {
      throw new BadInputException(
          "\"" + cell + "\" could be thousands or a fraction; save numbers without grouping");
    }
    if (cell.matches("[1-9]\\d{0,2}(,\\d{3})+(\\.\\d+)?")) {
      return cell.replace(",", "");
    }
    if (cell.matches("\\d+,\\d+|[1-9]\\d{0,2}(\\.\\d{3})+,\\d+|[1-9]\\d{0,2}(\\.\\d{3}){2,}")) {
      return cell.replace(".", "").replace(',', '.');
    }
    return cell;
  }

  /** The first candidate that most lines have; a comma comes late, as it may be a decimal mark. */
  private static char separator(List<String> lines) {
    List<String> filled =
        lines.stream().filter(line -> line.matches(".*\\d.*")).limit(100).toList();
    for (char candidate : "\t;|,".toCharArray()) {
      if (filled.stream().filter(line -> line.strip().indexOf(candidate) >= 0).count() * 2
          > filled.size()) {
        return candidate;
      }
    }
    return ' ';
  }

  /** A spreadsheet writes a cell that it cannot compute or fit as #N/A, #VALUE! or ####. */
  private static boolean isComment(String cell) {
    return cell.startsWith("#") && !cell.matches("#[\\p{Lu}\\d/]+[!?]|#N/?[AV]|#{3,}");
  }

  private static List<String> cells(String line, char separator) {
    String text = separator == ' ' ? line.strip().replaceAll("\\s+", " ") : line;
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (char c : (text + separator).toCharArray()) {
      if (c == '"') {
        quoted = !quoted;
      } else if (c == separator && !quoted) {
        cells.add(cell.toString().replace('\u00a0', ' ').strip());
        cell.setLength(0);
      } else {
        cell.append(c);
      }
    }
    if (quoted) {
      cells.add(cell.toString());
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }
}
