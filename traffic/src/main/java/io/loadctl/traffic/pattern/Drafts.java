package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;

/**
 * Messages that are written side by side, each in its own part of one array. A step writes its text
 * in all of them before the next step begins. Its loop is then short, and calls and branches that
 * no CPU could predict are paid for once and not for each message. It belongs to one thread.
 */
public final class Drafts {
  // By a draft's place. Steps read them directly, as their loops are the hot path.
  Moment[] moments = {};
  long[] turns = {};
  int[] ends = {};

  /** Steps write the drafts in the places {@code [from, until)}, of which there is at least one. */
  int from;

  int until;

  private long[] rolls = {};

  /** Selects the first {@code count} places. It keeps their drafts unless it has to grow. */
  public void resize(int count) {
    if (ends.length < count) {
      int places = Math.max(count, 2 * ends.length);
      moments = new Moment[places];
      turns = new long[places];
      ends = new int[places];
      rolls = new long[places];
    }
    from = 0;
    until = count;
  }

  public void set(int place, Moment moment, long turn, int end) {
    moments[place] = moment;
    turns[place] = turn;
    ends[place] = end;
  }

  /** For a place that has its moment already. */
  public void restart(int place, long turn, int end) {
    turns[place] = turn;
    ends[place] = end;
  }

  /** How far each draft is written, by its place. Only growing replaces the array. */
  public int[] ends() {
    return ends;
  }

  int count() {
    return until - from;
  }

  /** Each draft's roll, by its place. The compiler turns this loop into vector instructions. */
  long[] roll(long salt) {
    long[] bits = rolls;
    long[] all = turns;
    for (int i = from, last = until; i < last; i++) {
      bits[i] = Dice.roll(salt, all[i]);
    }
    return bits;
  }
}
