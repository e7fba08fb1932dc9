package io.loadctl.traffic.profile;

import static java.util.stream.Collectors.joining;

import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * One row of a table of numbers, with whichever separator its spreadsheet chose.
 *
 * @param text the cells with NUL between them, as a string for each cell of a file would take 25
 *     times the file's size
 */
record CsvRow(int line, String text, char separator) {
  /** Leaves room for titles above the rows of data. */
  private static final int MAX_ROWS = Profiles.MAX_STAGES + 1000;

  private static final int MAX_LINE_LENGTH = 1 << 16;
  private static final int MAX_NUMBER_LENGTH = 100;

  /** The lines that a database's client draws around a table, and its count of the rows. */
  private static final Pattern FRAME =
      Pattern.compile(
          "(?=.*[-=─━]{2})[-=+|:,;\\s\\u2500-\\u257f]++|\\(?\\d++ (rows?|row\\(s\\))[ ).].*+|```\\w*+");

  private static final Pattern SUM_NAME =
      Pattern.compile("(?i)((grand|sub) ?)?(totals?|sum|average|overall)( \\D*)?:?");

  /** The rows that hold anything, less comments, sums and the empty cells at either end. */
  static List<CsvRow> split(String csv) {
    char separator = separator(csv);
    CSVFormat format =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(separator)
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .get();
    List<CsvRow> rows = new ArrayList<>();
    int line = 1;
    try (CSVParser parser = CSVParser.parse(cleanLines(csv, separator), format)) {
      for (CSVRecord cells : parser) {
        String text =
            cells.stream().map(cell -> cell.replace('\u00a0', ' ').strip()).collect(joining("\0"));
        CsvRow row = new CsvRow(line, text, separator);
        if (text.chars().anyMatch(c -> c != 0) && !isComment(cells.get(0)) && !row.isSum()) {
          rows.add(row);
        }
        if (rows.size() > MAX_ROWS) {
          throw new BadInputException(
              "more than the limit of 100,000 rows; export it with a longer interval");
        }
        line = (int) parser.getCurrentLineNumber() + 1;
      }
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException("line " + line, "a quote is not closed; close it or remove it");
    }
    if (rows.stream().allMatch(row -> row.text.startsWith("\0"))) {
      rows.replaceAll(row -> new CsvRow(row.line, row.text.substring(1), separator));
    }
    return rows;
  }

  /** Empties comments, whose quotes need not pair, and makes one separator of a run of spaces. */
  private static String cleanLines(String csv, char separator) {
    StringBuilder clean = new StringBuilder();
    Iterator<String> lines = csv.lines().iterator();
    for (int line = 1; lines.hasNext(); line++) {
      String text = lines.next();
      if (text.length() > MAX_LINE_LENGTH) {
        throw new BadInputException("line " + line, "longer than the limit of 65,536 characters");
      }
      if (!text.startsWith("# ") && !FRAME.matcher(text).matches()) {
        clean.append(separator == ' ' ? withSingleSpaces(text) : text);
      }
      clean.append('\n');
    }
    return clean.toString();
  }

  /** The space between a date and its time of day separates no cells. */
  private static String withSingleSpaces(String line) {
    return line.strip()
        .replaceAll("(\\d{4}-\\d\\d-\\d\\d) (?=\\d\\d:)", "$1T")
        .replaceAll("\\s+", " ");
  }

  /** Whether a cell names a row that sums up others. */
  static boolean isSumName(String cell) {
    return SUM_NAME.matcher(cell).matches();
  }

  /** A series may be called Total too, but its rows have a time; and a header has no number. */
  private boolean isSum() {
    List<String> filled = cells().stream().filter(cell -> !cell.isEmpty()).toList();
    return isSumName(filled.get(0))
        && text.chars().anyMatch(Character::isDigit)
        && filled.stream()
            .noneMatch(cell -> cell.matches("1\\d{9}(\\d{3})?") || ExportTimes.date(cell) != null);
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
        csv.lines()
            .filter(
                line -> line.chars().anyMatch(Character::isDigit) && !FRAME.matcher(line).matches())
            .limit(100)
            .toList();
    for (char candidate : "\t;|│,".toCharArray()) {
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
    return Arrays.asList(text.split("\0", 0));
  }
}
