package io.loadctl.traffic.malformed;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.Suggestions;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One entry of {@code --malformed}, such as {@code old(30d)=1%}.
 *
 * @param fraction of the stream's messages: above 0, and at most 1
 * @param bytes the size of an {@code oversize}; otherwise 0
 * @param shift what {@code old} and {@code future} add to a message's time; otherwise zero
 */
public record MalformedShare(Malformation kind, BigDecimal fraction, int bytes, Duration shift) {
  private static final Pattern FORM = Pattern.compile("([^=()]+)(?:\\(([^()]*)\\))?\\s*=(.*)");

  /** As for every message. */
  private static final int MAX_BYTES = 1 << 20;

  static MalformedShare parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    require(
        parts.matches(),
        "\"" + text + "\" is not KIND=SHARE, like invalid-utf8=1% or old(30d)=0.1%");
    Malformation kind =
        Suggestions.find("kind", parts.group(1), Malformation.values(), Malformation::label);
    BigDecimal fraction = fraction(parts.group(3).strip());
    String argument = Objects.requireNonNullElse(parts.group(2), "");
    return switch (kind) {
      case OVERSIZE -> new MalformedShare(kind, fraction, size(argument), Duration.ZERO);
      case OLD -> new MalformedShare(kind, fraction, 0, distance(kind, argument).negated());
      case FUTURE -> new MalformedShare(kind, fraction, 0, distance(kind, argument));
      default -> {
        require(argument.isBlank(), kind.label() + " takes nothing in parentheses");
        yield new MalformedShare(kind, fraction, 0, Duration.ZERO);
      }
    };
  }

  private static BigDecimal fraction(String share) {
    String problem =
        "the share \"" + share + "\" is not a percentage above 0 and up to 100, like 1% or 0.01%";
    require(share.endsWith("%"), problem);
    BigDecimal fraction =
        Amounts.decimal(share.substring(0, share.length() - 1), problem).movePointLeft(2);
    require(fraction.signum() > 0 && fraction.compareTo(BigDecimal.ONE) <= 0, problem);
    return fraction;
  }

  private static int size(String argument) {
    require(!argument.isBlank(), "oversize needs a size, like oversize(64KiB)=1%");
    long bytes = Amounts.bytes(argument);
    require(bytes >= 1 && bytes <= MAX_BYTES, "a message has from 1 byte to 1 MiB");
    return (int) bytes;
  }

  private static Duration distance(Malformation kind, String argument) {
    String problem = kind.label() + " needs a duration above 0, like " + kind.label() + "(30d)=1%";
    require(!argument.isBlank(), problem);
    Duration distance = Durations.parse(argument);
    require(!distance.isZero(), problem);
    return distance;
  }
}
