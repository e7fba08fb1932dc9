package io.loadctl.traffic.delivery;

import io.loadctl.traffic.input.BadInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An entry of {@code --verify}, {@code [NAME=]WHERE}, and what must arrive there.
 *
 * @param name its own name, or {@code where} if it has none
 */
public record NamedPlace(String name, String where, Expectation expectation) {
  /** A name has no colon or slash, so the {@code =} in an address or a path never ends one. */
  private static final Pattern NAMED = Pattern.compile("([^=:/]*)=(.*)", Pattern.DOTALL);

  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.-]{0,63}");

  /** Splits an entry, and does not check its address. The place expects all messages. */
  public static NamedPlace parse(String entry) {
    Matcher named = NAMED.matcher(entry);
    if (!named.matches()) {
      return new NamedPlace(entry, entry, Expectation.ALL);
    }
    String name = named.group(1).strip();
    if (!NAME.matcher(name).matches()) {
      throw new BadInputException(
          "\"%s\" cannot name a place; use up to 64 letters, digits and _ . -, as in siem=file:siem.log"
              .formatted(name));
    }
    return new NamedPlace(name, named.group(2).strip(), Expectation.ALL);
  }

  public boolean hasOwnName() {
    return !name.equals(where);
  }
}
