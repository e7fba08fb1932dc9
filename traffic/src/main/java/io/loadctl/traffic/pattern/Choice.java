package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;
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
  public Step compile(CompileContext context) {
    List<Step> steps = new ArrayList<>();
    for (Element option : options) {
      steps.add(option.compile(context.child(steps.size())));
    }
    if (steps.size() == 1) {
      return steps.get(0);
    }
    ChoiceOptions compiled = new ChoiceOptions(steps);
    return independent ? drawn(compiled, context.salt()) : cycled(compiled, context.salt());
  }

  @Override
  public Element withoutFinalNewline() {
    List<Element> trimmed = options.stream().map(Element::withoutFinalNewline).toList();
    return new Choice(trimmed, weights, independent);
  }

  private Step cycled(ChoiceOptions compiled, long salt) {
    Cycle cycle = new Cycle(weights, salt);
    return new Step(compiled.maxBytes(), compiled.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        long round = turn / cycle.length();
        int place = cycle.place((int) (turn - round * cycle.length()));
        int option = cycle.owner(place);
        return compiled.write(option, out, at, cycle.appearance(option, place, round), moment);
      }
    };
  }

  private Step drawn(ChoiceOptions compiled, long salt) {
    AliasTable odds =
        new AliasTable(weights.stream().mapToDouble(BigInteger::doubleValue).toArray());
    if (compiled.areConstant()) {
      return Pool.drawn(compiled.constants(), odds, salt);
    }
    return new Step(compiled.maxBytes(), compiled.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return compiled.write(odds.draw(Dice.roll(salt, turn)), out, at, turn, moment);
      }

      @Override
      public void writeAll(byte[] out, Drafts drafts, Literal after) {
        if (!compiled.isWorthSorting(drafts)) {
          super.writeAll(out, drafts, after);
          return;
        }
        long[] choices = drafts.roll(salt);
        odds.drawAll(choices, drafts.from, drafts.until);
        compiled.writeSorted(out, drafts, choices, after);
      }
    };
  }
}
