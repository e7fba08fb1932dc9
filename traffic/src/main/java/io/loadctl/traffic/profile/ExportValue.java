package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One cell of a table's column of values.
 *
 * @param amount messages or bytes, as a shape takes them; empty for a gap
 * @param per the time in the cell's own unit, as in {@code 1.5K req/s}
 */
record ExportValue(String amount, @Nullable Duration per) {
  private static final Set<String> EMPTY = Set.of("", "-", "null", "(null)", "(empty)", "\\n");
  private static final Set<String> NOT_MEASURED =
      Set.of("nan", "n/a", "na", "no data", "undefined");

  /** What Grafana adds to a formatted value. */
  private static final Pattern UNIT =
      Pattern.compile(
          " ?(?:(?:req|ops|c|msg|rd|wr|evt|rec|rows|events|lines)?/|[cerm]p)(s|m|min)$");

  /** Rounded down at this place, the rates of 100,000 counts still add up to their total. */
  private static final int DECIMALS = 12;

  static ExportValue of(CsvRow row, String cell, ValueHeading heading) {
    String word = cell.toLowerCase(Locale.ROOT);
    if (EMPTY.contains(word)) {
      return new ExportValue("", null);
    }
    if (NOT_MEASURED.contains(word)) {
      throw new BadInputException(
          "\""
              + cell
              + "\" could mean no messages or no measurement; write 0 for none, or the value to use");
    }
    Matcher unit = UNIT.matcher(cell);
    Duration per = !unit.find() ? null : Duration.ofSeconds(unit.group(1).equals("s") ? 1 : 60);
    String number = row.number(unit.replaceFirst("").replaceFirst(" ?Mil$", "M"));
    if (number.matches("\\d+\\.\\d{13,}|\\d+\\.\\d*0|\\d(\\.\\d+)?[eE]-\\d\\d?")) {
      number = plain(new BigDecimal(number));
    }
    require(!Rate.isMax(number), "a row needs a number, not max");
    require(
        !number.endsWith(" m"),
        "\"" + cell + "\" could be thousandths or millions; export the values unformatted");
    Rate written = Rate.parse(number);
    if (!written.inBytes()
        && (heading.inBytes() || heading.scale().compareTo(BigDecimal.ONE) != 0)) {
      number =
          plain(BigDecimal.valueOf(written.perSecond()).multiply(heading.scale()))
              + (heading.inBytes() ? "B" : "");
    }
    return new ExportValue(number.replace(",", ""), per);
  }

  boolean isGap() {
    return amount.isEmpty();
  }

  /** It may pass the limit of a rate, as the bytes of a day do. */
  double number() {
    String problem = "\"" + amount + "\" is too large";
    return isGap() ? 0 : Amounts.decimal(amount.replaceFirst("[bB]$", ""), problem).doubleValue();
  }

  /** The rate at which this amount takes so long. */
  String spreadOver(Duration length) {
    if (isGap() || length.equals(Duration.ofSeconds(1))) {
      return isGap() ? "0" : amount;
    }
    BigDecimal seconds = BigDecimal.valueOf(Math.max(1, length.toMillis()), 3);
    return plain(BigDecimal.valueOf(number()).divide(seconds, DECIMALS, RoundingMode.DOWN))
        + (amount.matches(".*[bB]") ? "B" : "");
  }

  private static String plain(BigDecimal number) {
    return number.setScale(DECIMALS, RoundingMode.DOWN).stripTrailingZeros().toPlainString();
  }
}
