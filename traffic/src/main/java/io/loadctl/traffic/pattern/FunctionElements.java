package io.loadctl.traffic.pattern;

import io.loadctl.traffic.syslog.TimeFormat;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;

/** Checks a function's arguments and makes its element. */
record FunctionElements(Dictionary dictionary, TimeFormat defaultTime, CostLimit budget) {
  private static final int MAX_REPEATS = 10_000;
  private static final double MAX_WHOLE = 1e18;
  private static final double MAX_EXPONENT = 10;
  private static final String UNESCAPED = "[ -~&&[^\"\\\\]]";

  Element call(Builtin function, CallArguments arguments) {
    arguments.expect(function.leastArguments, function.mostArguments);
    return switch (function) {
      case RANDWORD -> new Words(dictionary, 1, 1);
      case WORDS -> words(arguments);
      case INT -> uniform(arguments, 0);
      case FLOAT -> uniform(arguments, decimals(arguments, 2));
      case NORMAL ->
          Numbers.normal(
              arguments.number(0, -MAX_WHOLE, MAX_WHOLE).doubleValue(),
              arguments.number(1, 0, MAX_WHOLE).doubleValue(),
              decimals(arguments, 0));
      case LOGNORMAL ->
          Numbers.logNormal(
              arguments.number(0, 0, MAX_WHOLE).doubleValue(),
              arguments.number(1, 0, MAX_EXPONENT).doubleValue(),
              decimals(arguments, 0));
      case ZIPF -> Numbers.ranked(zipf(arguments.count(0, 1, Pool.MAX_VALUES), arguments, 1));
      case HEX -> Identifiers.hex(arguments.has(0) ? arguments.count(0, 1, Step.MAX_BYTES) : 8);
      case UUID -> Identifiers.uuid();
      case IPV4 -> arguments.has(0) ? Ipv4.parse(arguments.text(0)) : Ipv4.documentation();
      case IPV6 -> Ipv6.parse(arguments.has(0) ? arguments.text(0) : Ipv6.DOCUMENTATION);
      case HOSTNAME -> hostname(arguments.has(0) ? arguments.text(0) : "example.com");
      case PICK -> pick(arguments);
      case POOL -> pool(arguments);
      case REPEAT -> repeat(arguments);
      case TIMESTAMP -> timestamp(arguments);
      case SEQ -> scope -> Numbers.index();
      case PADDED_SEQ -> Numbers.paddedIndex(arguments.count(0, 1, 18));
      case AGENT -> scope -> scope.literal(scope.setting().agent());
      case MACHINE -> scope -> scope.literal(scope.setting().machine());
      case PID -> scope -> scope.literal(Long.toString(scope.setting().pid()));
      case FACILITY -> ByPriority.FACILITY;
      case LEVEL -> ByPriority.LEVEL;
      case CHARS -> Characters.of(arguments);
      case STICKY -> Sticky.of(arguments);
      case STAMP -> stamp(arguments);
      case PADDING -> padding(arguments);
    };
  }

  private Element stamp(CallArguments arguments) {
    budget.countSlot();
    return Slot.stamp(
        arguments.has(0) ? arguments.text(0) : "", arguments.has(1) ? arguments.text(1) : "");
  }

  private Element padding(CallArguments arguments) {
    budget.countSlot();
    String before = arguments.has(0) ? arguments.text(0) : " ";
    String separator = arguments.has(1) ? arguments.text(1) : " ";
    if (!before.matches(UNESCAPED + "{0,32}")) {
      throw arguments.wrong(0, "up to 32 ASCII characters without \" and \\");
    }
    if (!separator.matches(UNESCAPED)) {
      throw arguments.wrong(1, "one ASCII character other than \" and \\");
    }
    return Slot.padding(before, separator.charAt(0));
  }

  private Element words(CallArguments arguments) {
    int min = arguments.count(0, 0, MAX_REPEATS);
    int max = arguments.has(1) ? arguments.count(1, min, MAX_REPEATS) : min;
    return new Words(dictionary, min, max);
  }

  private static int decimals(CallArguments arguments, int otherwise) {
    return arguments.has(2) ? arguments.count(2, 0, Numbers.MAX_DECIMALS) : otherwise;
  }

  private static Element uniform(CallArguments arguments, int decimals) {
    double bound = MAX_WHOLE / StrictMath.pow(10, decimals);
    long min = arguments.scaled(0, -bound, bound, decimals);
    long max = arguments.scaled(1, -bound, bound, decimals);
    if (max < min) {
      throw arguments.wrong(1, "a MAX that is not below MIN");
    }
    return Numbers.uniform(min, max, decimals);
  }

  private AliasTable zipf(int count, CallArguments arguments, int place) {
    double exponent =
        arguments.has(place) ? arguments.number(place, 0, MAX_EXPONENT).doubleValue() : 1;
    budget.spendTable((long) count * Long.BYTES);
    return AliasTable.zipf(count, exponent);
  }

  /** Made-up words whatever the dictionary, since a user's words need not be valid in a name. */
  private static Element hostname(String domain) {
    return new Sequence(
        List.of(
            new Words(Dictionary.builtIn(), 1, 1),
            new Text("-"),
            Numbers.uniform(1, 999, 0),
            new Text(domain.isEmpty() ? "" : "." + domain)));
  }

  private static Element pick(CallArguments arguments) {
    if (arguments.part(0).element() instanceof Choice choice) {
      return new Choice(choice.options(), choice.weights(), true);
    }
    throw arguments.wrong(0, "a choice");
  }

  private Element pool(CallArguments arguments) {
    int count = arguments.count(0, 1, Pool.MAX_VALUES);
    CallArguments.Part part = arguments.part(1);
    if (part.situated()) {
      throw arguments.wrong(1, "an element without a $name, or a value such as timestamp or seq,");
    }
    AliasTable skew = arguments.has(2) ? zipf(count, arguments, 2) : null;
    return new Pool(Pool.collect(part.element(), part.steps(), count, budget), skew);
  }

  private Element repeat(CallArguments arguments) {
    int min = arguments.count(0, 0, MAX_REPEATS);
    int max = arguments.count(1, min, MAX_REPEATS);
    CallArguments.Part part = arguments.part(2);
    budget.spendSteps(max * part.steps());
    return new Repeat(min, max, part.element());
  }

  private Element timestamp(CallArguments arguments) {
    TimeFormat format = arguments.has(0) ? TimeFormat.parse(arguments.text(0)) : defaultTime;
    try {
      return new Timestamp(format, arguments.has(1) ? ZoneId.of(arguments.text(1)) : null);
    } catch (DateTimeException e) {
      throw arguments.wrong(1, "a zone such as \"UTC\", \"+02:00\" or \"Europe/Paris\"");
    }
  }
}
