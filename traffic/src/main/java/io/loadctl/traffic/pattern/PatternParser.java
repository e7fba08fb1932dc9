package io.loadctl.traffic.pattern;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Reads one pattern, by recursive descent.
 *
 * <pre>
 * element = string | "(" element {"," element} ")" | "[" option {"," option} "]"
 *         | "$" name ["=" element] | name ["(" [argument {"," argument}] ")"]
 * option  = element [":" number]
 * </pre>
 */
final class PatternParser {
  /** A named value, and what each use of it costs. */
  record Definition(NamedElement element, long steps) {}

  private static final int MAX_DEPTH = 32;
  private static final int WEIGHT_DECIMALS = 6;
  private static final int BYTES_PER_STEP = 64;

  private final PatternCursor source;
  private final FunctionElements calls;
  private final CostLimit budget;
  private final Map<String, Definition> names;
  private int depth;
  private int situated;

  PatternParser(String text, FunctionElements calls, Map<String, Definition> names) {
    this.source = new PatternCursor(text);
    this.calls = calls;
    this.budget = calls.budget();
    this.names = names;
  }

  Element pattern() {
    Element element = element();
    if (!source.isAtEnd()) {
      throw expected(
          source.peek() == ','
              ? "the end; put several elements in a list: (a, b)"
              : "the end; for plain text, put it all in double quotes");
    }
    return element;
  }

  /** The whole pattern as the element of a pool. */
  Element pool(int count) {
    long before = budget.stepsSpent();
    Element element = pattern();
    List<CallArguments.Argument> given =
        List.of(
            new CallArguments.Amount(0, BigDecimal.valueOf(count)),
            new CallArguments.Part(0, element, budget.stepsSpent() - before, situated > 0));
    return calls.call(Builtin.POOL, new CallArguments(source, "a pool of hosts", given));
  }

  private Element element() {
    if (++depth > MAX_DEPTH) {
      throw source.error(source.offset(), "nested deeper than the limit of " + MAX_DEPTH);
    }
    budget.spendSteps(1);
    Element element =
        switch (source.peek()) {
          case '"' -> text();
          case '(' -> sequence();
          case '[' -> choice();
          case '$' -> named();
          default -> call();
        };
    depth--;
    return element;
  }

  private Element text() {
    String text = source.string();
    budget.spendSteps(text.length() / BYTES_PER_STEP);
    return new Text(text);
  }

  private Element sequence() {
    source.skip('(');
    List<Element> elements = new ArrayList<>();
    do {
      elements.add(element());
    } while (continues(')'));
    return new Sequence(elements);
  }

  private Element choice() {
    int start = source.offset();
    source.skip('[');
    List<Element> options = new ArrayList<>();
    List<BigInteger> weights = new ArrayList<>();
    do {
      Element option = element();
      BigInteger weight = source.skip(':') ? weight() : BigInteger.TEN.pow(WEIGHT_DECIMALS);
      if (weight.signum() > 0) {
        options.add(option);
        weights.add(weight);
      }
    } while (continues(']'));
    if (options.isEmpty()) {
      throw source.error(start, "every weight of this choice is 0");
    }
    budget.spendSteps(Cycle.shuffledPlaces(weights) / BYTES_PER_STEP);
    return new Choice(options, weights, false);
  }

  private BigInteger weight() {
    int start = source.offset();
    BigDecimal weight = source.number();
    if (weight.signum() < 0 || weight.scale() > WEIGHT_DECIMALS) {
      throw source.error(start, "expected a weight of 0 or more, with 6 decimals at most");
    }
    source.skip('%');
    return weight.movePointRight(WEIGHT_DECIMALS).toBigIntegerExact();
  }

  private Element named() {
    int start = source.offset();
    source.skip('$');
    String name = source.name();
    if (name.isEmpty()) {
      throw expected("a name after $");
    }
    situated++;
    if (source.skip('=')) {
      long before = budget.stepsSpent();
      NamedElement element = new NamedElement(name, element());
      if (names.put(name, new Definition(element, budget.stepsSpent() - before)) != null) {
        throw source.error(start, "$" + name + " already has a value");
      }
      return element;
    }
    Definition known = names.get(name);
    if (known == null) {
      throw source.error(start, "$" + name + " has no value yet; write $" + name + " = ELEMENT");
    }
    budget.spendSteps(known.steps());
    return known.element();
  }

  private Element call() {
    int start = source.offset();
    String name = source.isAtNumber() ? "" : source.name();
    if (name.isEmpty()) {
      throw expected("a string in double quotes, \"(\", \"[\" or a function");
    }
    Builtin function = Builtin.find(name);
    if (function == null) {
      throw source.error(start, Suggestions.unknown("function", name, Builtin.labels()));
    }
    List<CallArguments.Argument> given = new ArrayList<>();
    if (source.skip('(') && !source.skip(')')) {
      do {
        given.add(argument(function));
      } while (continues(')'));
    }
    situated += function.isSituated() ? 1 : 0;
    try {
      return calls.call(function, new CallArguments(source, function.usage(), given));
    } catch (BadInputException e) {
      throw e.where().isEmpty() ? source.error(start, e.problem()) : e;
    }
  }

  private CallArguments.Argument argument(Builtin function) {
    int start = source.offset();
    if (function.takesOnlyText() && source.peek() != '"') {
      return new CallArguments.Part(start, new Text(source.bareArgument()), 1, false);
    }
    if (source.isAtNumber()) {
      return new CallArguments.Amount(start, source.number());
    }
    long stepsBefore = budget.stepsSpent();
    int situatedBefore = situated;
    Element element = element();
    long steps = budget.stepsSpent() - stepsBefore;
    return new CallArguments.Part(start, element, steps, situated > situatedBefore);
  }

  /** Reads what follows an item: a comma, or the bracket that closes its list. */
  private boolean continues(char closing) {
    boolean comma = source.skip(',');
    if (source.skip(closing)) {
      return false;
    }
    if (!comma) {
      throw expected("\",\" or \"" + closing + "\"");
    }
    return true;
  }

  private BadInputException expected(String what) {
    return source.error(source.offset(), "expected " + what);
  }
}
