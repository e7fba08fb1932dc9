package io.loadctl.traffic.profile;

import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * One line of a table of numbers, with whichever separator its spreadsheet chose. It is split only
 * when its cells are asked for, as a string for each cell of a file takes 25 times the file's size.
 */
record CsvRow(int line, String text, char separator) {
  /** Leaves room for titles above the rows of data. */
  private static final int MAX_ROWS = Profiles.MAX_STAGES + 1000;

  private static final int MAX_LINE_LENGTH = 1 << 16;
  private static final int MAX_NUMBER_LENGTH = 100;

  /** The rows that hold anything, less comments and the empty cells at either end. */
  static List<CsvRow> split(String csv) {
    char separator = separator(csv);
    List<CsvRow> rows = new ArrayList<>();
    Iterator<String> lines = csv.lines().iterator();
    for (int line = 1; lines.hasNext(); line++) {
      CsvRow row = new CsvRow(line, lines.next(), separator);
      if (row.text.length() > MAX_LINE_LENGTH) {
        throw new BadInputException("line " + line, "longer than the limit of 65,536 characters");
      }
      List<String> cells = row.cells();
      if (!cells.isEmpty() && !isComment(cells.get(0))) {
        rows.add(row);
      }
      if (rows.size() > MAX_ROWS) {
        throw new BadInputException(
            "more than the limit of 100,000 rows; export it with a longer interval");
      }
    }
    if (rows.stream().allMatch(row -> row.cells().get(0).isEmpty())) {
      rows.replaceAll(
          row ->
              new CsvRow(row.line, row.text.substring(row.text.indexOf(separator) + 1), separator));
    }
    return rows;
  }

  /** A cell with a decimal point and no grouping, or an error where that would be a guess. */
  String number(String written) {
    if (written.length() > MAX_NUMBER_LENGTH) {
      throw new BadInputException("a time or a rate is longer than the limit of 100 characters");
    }
    if (written.chars().allMatch(Character::isDigit)) {
      return written;
    }
    String cell = written.replaceAll("(?<=\\d)[ \u00a0\u202f'’](?=\\d{3}(?!\\d))", "");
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
  private static char separator(String csv) {
    List<String> filled =
        csv.lines().filter(line -> line.chars().anyMatch(Character::isDigit)).limit(100).toList();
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

  List<String> cells() {
    String spaced = separator == ' ' ? text.strip().replaceAll("\\s+", " ") : text;
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (char c : (spaced + separator).toCharArray()) {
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
