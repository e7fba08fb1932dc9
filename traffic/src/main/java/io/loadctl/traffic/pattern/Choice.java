package io.loadctl.traffic.pattern;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * {@code [a: 3, b]}, which cycles through its options, and {@code pick([a: 3, b])}, which draws one
 * afresh for each message.
 */
record Choice(List<Element> options, List<BigInteger> weights, boolean independent)
    implements Element {
  @Override
  public Step compile(Scope scope) {
    List<Step> steps = new ArrayList<>();
    for (Element option : options) {
      steps.add(option.compile(scope.child(steps.size())));
    }
    if (steps.size() == 1) {
      return steps.get(0);
    }
    Options compiled = new Options(steps);
    return independent ? drawn(compiled, scope.salt()) : cycled(compiled, scope.salt());
  }

  @Override
  public Element withoutFinalNewline() {
    List<Element> trimmed = options.stream().map(Element::withoutFinalNewline).toList();
    return new Choice(trimmed, weights, independent);
  }

  private Step cycled(Options compiled, long salt) {
    Cycle cycle = new Cycle(weights, salt);
    return new Step(compiled.maxBytes, compiled.plain) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        long round = turn / cycle.length();
        int place = cycle.place((int) (turn - round * cycle.length()));
        int option = cycle.owner(place);
        return compiled.write(option, out, at, cycle.appearance(option, place, round), moment);
      }
    };
  }

  private Step drawn(Options compiled, long salt) {
    AliasTable odds =
        new AliasTable(weights.stream().mapToDouble(BigInteger::doubleValue).toArray());
    if (compiled.allConstant) {
      PackedStrings constants = compiled.constants;
      return new Step(compiled.maxBytes, compiled.plain) {
        @Override
        public int write(byte[] out, int at, long turn, Moment moment) {
          return constants.copy(odds.draw(Dice.roll(salt, turn)), out, at);
        }
      };
    }
    return new Step(compiled.maxBytes, compiled.plain) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return compiled.write(odds.draw(Dice.roll(salt, turn)), out, at, turn, moment);
      }
    };
  }

  /** Constant options are copied from a table, which spares a call that no processor predicts. */
  private static final class Options {
    final int maxBytes;
    final boolean plain;
    final boolean allConstant;
    final PackedStrings constants;
    private final Step[] steps;

    Options(List<Step> steps) {
      this.steps = steps.toArray(new Step[0]);
      PackedStrings.Builder table = new PackedStrings.Builder();
      int longest = 0;
      boolean allPlain = true;
      for (Step step : steps) {
        table.add(step instanceof Literal literal ? literal.bytes() : new byte[0]);
        longest = Math.max(longest, step.maxBytes());
        allPlain &= step.isPlain();
      }
      this.constants = table.build();
      this.maxBytes = longest;
      this.plain = allPlain;
      this.allConstant = steps.stream().allMatch(Literal.class::isInstance);
    }

    int write(int option, byte[] out, int at, long turn, Moment moment) {
      Step step = steps[option];
      return step instanceof Literal
          ? constants.copy(option, out, at)
          : step.write(out, at, turn, moment);
    }
  }
}
