package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.input.BadInputException;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@code pool(COUNT, element)}: exactly that many distinct values. They do not depend on the seed,
 * so every agent, stream and run has the same ones; the seed decides their order.
 *
 * @param skew how the values are drawn, or null to use each once in every round
 */
record Pool(PackedStrings values, @Nullable AliasTable skew) implements Element {
  static final int MAX_VALUES = 1_000_000;

  private static final long MAX_DRAWN_BYTES = 1L << 28;
  private static final CompileContext.Setting NOWHERE =
      new CompileContext.Setting(0, "", "", 0, ZoneOffset.UTC, List.of());

  /** Draws from the element until there are enough distinct values. */
  static PackedStrings collect(Element element, long cost, int count, CostLimit budget) {
    Step step = element.compile(CompileContext.of(NOWHERE, "pool", Escape.NONE));
    byte[] text = new byte[step.maxBytes() + Step.SLACK];
    int places = Integer.highestOneBit(count + count / 2) * 2;
    TableMemory.requireRoom((long) places * Long.BYTES);
    long[] seen = new long[places];
    PackedStrings.Builder values = new PackedStrings.Builder();
    Moment moment = new Moment();
    long work = 0;
    long lastNew = 0;
    for (long turn = 0; values.size() < count; turn++) {
      // The last of n equally likely values takes n draws on average, and next to never 30 n.
      if (turn - lastNew > 30L * values.size() + 10_000 || work > MAX_DRAWN_BYTES) {
        throw new BadInputException(
            "found only " + values.size() + " distinct values for a pool of " + count);
      }
      int length = step.write(text, 0, turn, moment);
      work += length + cost;
      if (add(seen, hash(text, length))) {
        budget.spendTable(length + Integer.BYTES);
        values.add(text, length);
        lastNew = turn;
      }
    }
    return values.build();
  }

  @Override
  public Step compile(CompileContext context) {
    PackedStrings table = values.escaped(context.escape());
    long salt = context.salt();
    if (skew != null) {
      return drawn(table, skew, salt);
    }
    return new Step(table.longest(), table.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return table.copy(Dice.walk(salt, turn, table.size()), out, at);
      }
    };
  }

  /** Draws one of the table's entries for each message. */
  static Step drawn(PackedStrings table, AliasTable odds, long salt) {
    return new Step(table.longest(), table.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return table.copy(odds.draw(Dice.roll(salt, turn)), out, at);
      }

      @Override
      public void writeAll(byte[] out, Drafts drafts, Literal after) {
        long[] entries = drafts.roll(salt);
        odds.drawAll(entries, drafts.from, drafts.until);
        table.copyAll(entries, out, drafts);
        after.writeAll(out, drafts, Literal.EMPTY);
      }
    };
  }

  /** Never 0, which marks a free slot. A collision only passes a value over. */
  private static long hash(byte[] text, int length) {
    Bytes.putLong(text, length, 0);
    long hash = length;
    for (int at = 0; at < length; at += Long.BYTES) {
      hash = Dice.roll(hash, Bytes.getLong(text, at));
    }
    return hash | Long.MIN_VALUE;
  }

  private static boolean add(long[] set, long hash) {
    int slot = (int) hash & (set.length - 1);
    while (set[slot] != 0 && set[slot] != hash) {
      slot = (slot + 1) & (set.length - 1);
    }
    boolean added = set[slot] == 0;
    set[slot] = hash;
    return added;
  }
}
