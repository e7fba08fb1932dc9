package io.loadctl.traffic.syslog;

import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;

/**
 * The left side of a syslog.conf rule, such as {@code *.info;mail,news.none}. Parsing leaves the
 * facilities' names unresolved, because they differ by system.
 */
public record Selector(List<Clause> clauses) {
  /** The code of the daemon's own {@code mark} facility, which no message on a wire can have. */
  public static final int MARK = 24;

  /** The mask of all eight levels. */
  public static final int ALL_LEVELS = 0xff;

  private static final int MAX_LENGTH = 8192;

  /**
   * One {@code facility,facility.level}.
   *
   * @param facilities names in lower case, numbers, or {@code *}
   * @param negated written with {@code !}
   * @param exact written with {@code =}
   * @param level a level's name or number, {@code *} or {@code none}, in lower case
   */
  public record Clause(List<String> facilities, boolean negated, boolean exact, String level) {
    /** The mask of the levels that the clause speaks of; all of them for {@code none}. */
    public int levels() {
      if (level.equals("*") || level.equals("none")) {
        return ALL_LEVELS;
      }
      return exact ? Level.parse(level).bit() : Level.parse(level).upTo();
    }

    /** Whether the clause takes its levels away from what earlier clauses selected. */
    public boolean removes() {
      return negated != level.equals("none");
    }
  }

  /** Clauses are joined by {@code ;}, or by {@code ,} after a level. */
  public static Selector parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new BadInputException("a selector may have " + MAX_LENGTH + " characters at most");
    }
    List<Clause> clauses = new ArrayList<>();
    for (String part : text.toLowerCase(Locale.ROOT).split(";", -1)) {
      List<String> facilities = new ArrayList<>();
      for (String item : part.split(",", -1)) {
        int dot = item.indexOf('.');
        String facility = (dot < 0 ? item : item.substring(0, dot)).strip();
        if (!facility.isEmpty()) {
          facilities.add(facility);
        }
        if (dot >= 0) {
          if (facilities.isEmpty()) {
            throw malformed(part);
          }
          clauses.add(clause(facilities, item.substring(dot + 1).strip()));
          facilities.clear();
        }
      }
      if (!facilities.isEmpty()) {
        throw malformed(part);
      }
    }
    if (clauses.isEmpty()) {
      throw malformed(text);
    }
    return new Selector(List.copyOf(clauses));
  }

  /** {@link #rsyslogMasks(ToIntFunction)} with the names of {@link Facility}, and {@code mark}. */
  public int[] rsyslogMasks() {
    return rsyslogMasks(name -> name.equals("mark") ? MARK : Facility.parse(name).code());
  }

  /**
   * The selected levels of each facility code up to {@link #MARK}, as masks of {@link Level#bit}.
   * In rsyslog a later clause adds to the earlier ones, unless it has {@code !} or {@code none}.
   */
  public int[] rsyslogMasks(ToIntFunction<String> facilityCode) {
    int[] masks = new int[MARK + 1];
    for (Clause clause : clauses) {
      int[] named = new int[MARK + 1];
      for (String facility : clause.facilities()) {
        if (facility.equals("*")) {
          Arrays.fill(named, 0, MARK, clause.levels());
        } else {
          named[facilityCode.applyAsInt(facility)] = clause.levels();
        }
      }
      Arrays.setAll(masks, i -> clause.removes() ? masks[i] & ~named[i] : masks[i] | named[i]);
    }
    return masks;
  }

  private static Clause clause(List<String> facilities, String text) {
    boolean negated = text.startsWith("!");
    String rest = negated ? text.substring(1) : text;
    boolean exact = rest.startsWith("=");
    String level = exact ? rest.substring(1) : rest;
    boolean named = !level.equals("*") && !level.equals("none");
    return new Clause(
        List.copyOf(facilities), negated, exact, named ? Level.parse(level).label() : level);
  }

  private static BadInputException malformed(String text) {
    return new BadInputException(
        "\"" + text.strip() + "\" is not FACILITY.LEVEL; write it like mail.info or *.=err");
  }
}
