package io.loadctl.traffic.routing;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Selector;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Walks an rsyslog.conf statement by statement, with the set of priorities that reach each one. The
 * set is null below a condition that depends on more than the priority: such a condition is named,
 * and taken to be false.
 */
final class RsyslogRules {
  private static final int DEEPEST = 200;

  private static final Pattern SELECTOR = token("[*a-z][*\\w,;]*+\\.[\\w.,;*=!<>]*+");
  private static final Pattern DIRECTIVE = token("\\$[a-z].*+");
  private static final Pattern BSD_BLOCK = token("(?:!\\S++|[+-][*@\\w.,:-]++)(?=\\n)");
  private static final Pattern PROPERTY_FILTER = token(":[$!\\w.-]++ *+, *+!?\\w++ *+, *+(?=\")");
  private static final Pattern OBJECT = token("(?!action\\s*+\\()\\w++\\s*+\\(");
  private static final Pattern IF = token("if\\b");
  private static final Pattern THEN = token("then\\b");
  private static final Pattern ELSE = token("else\\b");
  private static final Pattern FOREACH = token("foreach\\b");
  private static final Pattern DO = token("do\\b");
  private static final Pattern ASSIGNMENT = token("(?:re|un)?set\\s++\\$");
  private static final Pattern SEMICOLON = token(";");
  private static final Pattern PRIFILT = token("prifilt\\s*+\\(\\s*+[\"']([^\"']*+)[\"']\\s*+\\)");
  private static final Pattern ACTION = token("action\\s*+\\(");
  private static final Pattern STOP = token("stop\\b|~");
  private static final Pattern CONTINUE = token("continue\\b");
  private static final Pattern CALL = token("call\\s++[\\w.-]++|call_indirect\\b[^;\\n]*+;?");
  private static final Pattern CLASSIC_ACTION = token("(?:[-/|@^?]|\\./|:\\w++:)[^\\n]++");
  private static final Pattern USERS =
      token("(?:\\*|\\w[\\w+;-]*+(?:, ?[\\w+;-]++)*+)(?=[ \\t]*+[\\n#&}])");
  private static final Pattern OTHER_SYSTEMS_FACILITY = token("altcron|audit|alert|clock|\\d++");
  private static final Pattern THINS_OUT =
      token("\\$(?:RepeatedMsgReduction\\s++on|ActionExecOnly\\w++\\s++(?!off|0\\b)).*+");

  private final ConfCursor cursor;
  private final RoutingTable table;
  private boolean inOtherRuleset;

  private RsyslogRules(List<ConfLine> lines, RoutingTable table) {
    this.cursor = new ConfCursor(ConfLine.joinContinued(lines));
    this.table = table;
  }

  static void read(List<ConfLine> lines, RoutingTable table) {
    RsyslogRules rules = new RsyslogRules(lines, table);
    BitSet all = new BitSet();
    all.set(0, SyslogRoute.BITS);
    while (rules.cursor.more()) {
      rules.statement(rules.inOtherRuleset ? null : all, 0);
    }
  }

  private void statement(@Nullable BitSet scope, int depth) {
    int line = cursor.line();
    if (depth > DEEPEST) {
      throw new BadInputException("line " + line, "statements are nested more than 200 deep");
    }
    String token;
    if (cursor.take('{')) {
      while (!cursor.take('}')) {
        body(line, "this { is never closed; add the }", scope, depth);
      }
    } else if ((token = cursor.take(DIRECTIVE)) != null) {
      directive(line, token);
    } else if (cursor.atLineStart() && (token = cursor.take(SELECTOR)) != null) {
      rule(line, token, scope, depth);
    } else if (cursor.atLineStart() && (token = cursor.take(BSD_BLOCK)) != null) {
      table.notModelled(
          line,
          "the BSD block " + RoutingTable.quote(token) + "; the rules below apply to every sender");
    } else if ((token = cursor.take(PROPERTY_FILTER)) != null) {
      unknownCondition(line, token + cursor.string());
      body(line, "this filter has no action", null, depth);
    } else if (cursor.take(IF) != null) {
      conditional(line, scope, depth);
    } else if (cursor.take(FOREACH) != null) {
      table.notModelled(line, "the loop over " + RoutingTable.quote(cursor.upTo(DO, "do")));
      body(line, "this loop has no body", null, depth);
    } else if (cursor.take(ASSIGNMENT) != null) {
      cursor.upTo(SEMICOLON, ";");
    } else if ((token = cursor.take(OBJECT)) != null) {
      object(line, token.toLowerCase(Locale.ROOT), depth);
    } else {
      do {
        action(scope, depth > 0);
      } while (cursor.take('&') && cursor.more());
    }
  }

  private void body(int line, String ifMissing, @Nullable BitSet scope, int depth) {
    if (!cursor.more()) {
      throw new BadInputException("line " + line, ifMissing);
    }
    statement(scope, depth + 1);
  }

  private void rule(int line, String selector, @Nullable BitSet scope, int depth) {
    boolean readable = !selector.contains("_");
    if (!readable) {
      table.notModelled(
          line, "a selector with an underscore, which rsyslog reads only in prifilt()");
    }
    BitSet selected = select(line, selector, readable ? scope : null);
    if (cursor.sees(SELECTOR) && cursor.atLineStart()) {
      table.note(line, Note.Kind.NEVER_MATCHES, "it has no action, so it narrows the next rule");
    }
    body(line, "this selector has no action; add one, such as a file", selected, depth);
  }

  private @Nullable BitSet select(int line, String selector, @Nullable BitSet scope) {
    if (scope == null) {
      return null;
    }
    try {
      int[] masks = Selector.parse(selector).rsyslogMasks(RsyslogRules::facility);
      BitSet selected = new BitSet();
      scope.stream().filter(bit -> ((masks[bit / 8] >> (bit % 8)) & 1) != 0).forEach(selected::set);
      return selected;
    } catch (BadInputException e) {
      table.notModelled(line, e.problem().lines().findFirst().orElse(""));
      return null;
    }
  }

  private static int facility(String name) {
    if (OTHER_SYSTEMS_FACILITY.matcher(name).matches()) {
      throw new BadInputException(
          "rsyslog has no facility by the name " + RoutingTable.quote(name));
    }
    return name.equals("mark") ? SyslogRoute.MARK : Facility.parse(name).code();
  }

  private void conditional(int line, @Nullable BitSet scope, int depth) {
    String condition = cursor.upTo(THEN, "then");
    Matcher prifilt = PRIFILT.matcher(condition);
    BitSet selected = null;
    if (prifilt.matches()) {
      selected = select(line, prifilt.group(1), scope);
    } else {
      unknownCondition(line, condition);
    }
    body(line, "nothing follows this then", selected, depth);
    if (cursor.take(ELSE) != null) {
      BitSet others = scope == null ? null : (BitSet) scope.clone();
      if (others != null && selected != null) {
        others.andNot(selected);
      }
      body(line, "nothing follows this else", others, depth);
    }
  }

  private void unknownCondition(int line, String condition) {
    table.notModelled(
        line, "the filter " + RoutingTable.quote(condition) + " is taken to match nothing");
  }

  private void directive(int line, String text) {
    String[] words = text.toLowerCase(Locale.ROOT).split("\\s+", 3);
    boolean ownRuleset = words.length > 1 && !words[1].equals("rsyslog_defaultruleset");
    if (words[0].equals("$includeconfig")) {
      table.notModelled(line, RoutingTable.quote(text) + ": included files are not read");
    } else if (words[0].equals("$ruleset") || words[0].equals("$defaultruleset")) {
      inOtherRuleset = words[0].equals("$ruleset") ? ownRuleset : inOtherRuleset;
      if (ownRuleset) {
        table.notModelled(
            line, RoutingTable.quote(text) + ": only the default ruleset is followed");
      }
    } else if (THINS_OUT.matcher(text).matches()) {
      table.notModelled(line, RoutingTable.quote(text) + " may drop messages");
    }
  }

  private void object(int line, String opening, int depth) {
    Map<String, String> parameters = cursor.parameters();
    if (opening.startsWith("include")) {
      table.notModelled(line, "include(): included files are not read");
    } else if (opening.startsWith("ruleset")) {
      String name = RoutingTable.quote(parameters.getOrDefault("name", ""));
      table.notModelled(line, "the ruleset " + name + ": only the default ruleset is followed");
      body(line, "this ruleset has no body", null, depth);
    }
  }

  /** A list of users is an action only after a filter: elsewhere it is more likely a mistake. */
  private void action(@Nullable BitSet scope, boolean filtered) {
    int line = cursor.line();
    String name = null;
    String token;
    if (cursor.take(ACTION) != null) {
      Map<String, String> parameters = cursor.parameters();
      if (parameters.entrySet().stream().anyMatch(RsyslogRules::thinsOut)) {
        table.notModelled(line, "this action runs for only some of its messages");
      } else {
        name = RsyslogActions.object(parameters, line);
      }
    } else if (cursor.take(STOP) != null) {
      if (scope != null) {
        table.stop(line, scope);
      }
    } else if ((token = cursor.take(CALL)) != null) {
      table.notModelled(line, RoutingTable.quote(token) + ": only the default ruleset is followed");
    } else if (cursor.take(CONTINUE) == null) {
      token = cursor.take(CLASSIC_ACTION);
      token = token == null && filtered ? cursor.take(USERS) : token;
      if (token == null) {
        table.notModelled(line, RoutingTable.quote(cursor.restOfLine()) + " is not a rule");
      } else {
        name = RsyslogActions.classic(token);
      }
    }
    if (name != null && scope != null) {
      table.send(line, scope, name);
    }
  }

  private static boolean thinsOut(Map.Entry<String, String> parameter) {
    return parameter.getKey().startsWith("action.execonly")
        && !parameter.getValue().matches("(?i)off|0");
  }

  private static Pattern token(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }
}
