package io.loadctl.traffic.pattern;

import java.util.List;

/**
 * Up to {@link #WIDTH} steps of a {@link Chain}, each with a call of its own in place of a loop.
 * {@link ChainClasses} copies this class, so it must stay without nested classes and lambdas.
 */
final class UnrolledChain extends Step {
  static final int WIDTH = 6;

  private final int count;
  private final Step step0;
  private final Step step1;
  private final Step step2;
  private final Step step3;
  private final Step step4;
  private final Step step5;
  private final Literal after0;
  private final Literal after1;
  private final Literal after2;
  private final Literal after3;
  private final Literal after4;
  private final Literal after5;
  private final Step rest;

  /** Takes the steps, the text after each, and what follows them all. Its chain knows its size. */
  UnrolledChain(List<Step> steps, List<Literal> following, Step rest) {
    super(0, false);
    this.count = steps.size();
    this.step0 = steps.get(0);
    this.step1 = steps.get(1 % count);
    this.step2 = steps.get(2 % count);
    this.step3 = steps.get(3 % count);
    this.step4 = steps.get(4 % count);
    this.step5 = steps.get(5 % count);
    this.after0 = following.get(0);
    this.after1 = following.get(1 % count);
    this.after2 = following.get(2 % count);
    this.after3 = following.get(3 % count);
    this.after4 = following.get(4 % count);
    this.after5 = following.get(5 % count);
    this.rest = rest;
  }

  @Override
  public int write(byte[] out, int at, long turn, Moment moment) {
    int end = after0.write(out, step0.write(out, at, turn, moment));
    if (count > 1) {
      end = after1.write(out, step1.write(out, end, turn, moment));
    }
    if (count > 2) {
      end = after2.write(out, step2.write(out, end, turn, moment));
    }
    if (count > 3) {
      end = after3.write(out, step3.write(out, end, turn, moment));
    }
    if (count > 4) {
      end = after4.write(out, step4.write(out, end, turn, moment));
    }
    if (count > 5) {
      end = after5.write(out, step5.write(out, end, turn, moment));
      end = rest.write(out, end, turn, moment);
    }
    return end;
  }
}
