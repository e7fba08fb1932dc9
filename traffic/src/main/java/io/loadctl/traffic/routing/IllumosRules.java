package io.loadctl.traffic.routing;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.Selector;
import java.util.BitSet;
import java.util.List;

/**
 * Reads rules as illumos's syslogd does: one to a line, a tab before the action, and a later
 * selector that names a facility replaces an earlier one. It drops a line that it cannot parse.
 */
final class IllumosRules {
  private IllumosRules() {}

  static void read(List<ConfLine> lines, RoutingTable table) {
    for (ConfLine line : lines) {
      String text = line.text().stripTrailing();
      if (text.isEmpty() || text.stripLeading().startsWith("#")) {
        continue;
      }
      int tab = text.indexOf('\t');
      BitSet selected;
      String action;
      try {
        selected = select(selector(text, tab));
        action = action(text.substring(tab).strip());
      } catch (BadInputException e) {
        table.note(line.number(), Note.Kind.NEVER_MATCHES, e.problem());
        continue;
      }
      table.send(line.number(), selected, action);
    }
  }

  private static String selector(String line, int tab) {
    if (Character.isWhitespace(line.charAt(0))) {
      throw new BadInputException("on illumos a rule must start in the first column");
    }
    // The daemon skips spaces after a comma or a semicolon, and nowhere else.
    String selector = tab < 0 ? " " : line.substring(0, tab).replaceAll("([,;]) +", "$1");
    if (selector.contains(" ")) {
      throw new BadInputException("illumos needs tabs, and no space, between selector and action");
    }
    return selector;
  }

  private static BitSet select(String selector) {
    BitSet selected = new BitSet();
    for (Selector.Clause clause : Selector.parse(selector).clauses()) {
      if (clause.negated() || clause.exact() || clause.level().equals("*")) {
        throw new BadInputException("illumos has no =, ! or * for a level; debug selects them all");
      }
      int levels = clause.level().equals("none") ? 0 : Level.parse(clause.level()).code() + 1;
      for (String name : clause.facilities()) {
        boolean all = name.equals("*");
        int first = all ? 0 : code(name);
        for (int facility = first; facility < (all ? SyslogRoute.MARK : first + 1); facility++) {
          selected.clear(facility * 8, facility * 8 + 8);
          selected.set(facility * 8, facility * 8 + levels);
        }
      }
    }
    return selected;
  }

  private static int code(String facility) {
    return switch (facility) {
      case "mark" -> SyslogRoute.MARK;
      case "cron" -> Facility.CLOCK.code();
      default -> Facility.parse(facility).code();
    };
  }

  private static String action(String text) {
    if (text.startsWith("@@") || "-|:~".indexOf(text.charAt(0)) >= 0) {
      throw new BadInputException(
          "illumos has no action like "
              + RoutingTable.quote(text)
              + "; use /file, @host, users or *");
    }
    return switch (text.charAt(0)) {
      case '/', '@' -> text;
      case '*' -> "*";
      default -> text.replace(" ", "");
    };
  }
}
