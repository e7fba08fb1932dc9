package io.loadctl.traffic.share;

import io.loadctl.proto.v1.Deck;
import java.util.Arrays;
import java.util.List;

/**
 * The messages on some cards of a deck. Immutable; its methods allocate nothing.
 *
 * <p>Messages are dealt in hands of {@code columns}, and the deck's rows take turns with the hands.
 * Card {@code row * columns + column} gets one message of each of its row's hands, so 40 agents
 * that hold a column each send one of every 40 consecutive messages. Each hand is turned by a hash
 * of its number; otherwise an agent would be stuck with one value of a cycled choice.
 */
public final class Share {
  /** Every message. */
  public static final Share ALL =
      of(Deck.newBuilder().setRows(1).setColumns(1).build(), List.of(0));

  private final int rows;
  private final int columns;
  private final int[] cards;

  /** Where each row begins in {@code cards}. */
  private final int[] rowStarts;

  private Share(int rows, int columns, int[] cards) {
    this.rows = rows;
    this.columns = columns;
    this.cards = cards;
    this.rowStarts = new int[rows + 1];
    for (int card : cards) {
      rowStarts[card / columns + 1]++;
    }
    Arrays.parallelPrefix(rowStarts, Integer::sum);
  }

  public static Share of(Deck deck, List<Integer> cards) {
    int[] sorted = cards.stream().mapToInt(Integer::intValue).sorted().distinct().toArray();
    long size = (long) deck.getRows() * deck.getColumns();
    if (sorted.length == 0 || sorted[0] < 0 || sorted[sorted.length - 1] >= size) {
      throw new IllegalArgumentException("a share needs cards from 0 to " + (size - 1));
    }
    return new Share(deck.getRows(), deck.getColumns(), sorted);
  }

  /** How many of the messages with an index below this one are in the share. */
  public long countBelow(long index) {
    if (isWhole()) {
      return index;
    }
    long hand = index / columns;
    int row = (int) (hand % rows);
    int first = firstColumn(hand);
    int end = first + (int) (index % columns);
    long before = hand / rows * cards.length + rowStarts[row];
    int wrapped = end > columns ? heldBelow(row, end - columns) : 0;
    return before + heldBelow(row, Math.min(end, columns)) - heldBelow(row, first) + wrapped;
  }

  /** The index in the plan of the share's message with this ordinal, from 0. */
  public long indexOf(long ordinal) {
    if (isWhole()) {
      return ordinal;
    }
    long round = ordinal / cards.length;
    int place = (int) (ordinal - round * cards.length);
    int row = cards[place] / columns;
    long hand = round * rows + row;
    int first = firstColumn(hand);
    int held = rowStarts[row + 1] - rowStarts[row];
    if (held > 1) {
      place = rowStarts[row] + (place - rowStarts[row] + heldBelow(row, first)) % held;
    }
    int offset = cards[place] - row * columns - first;
    return hand * columns + (offset < 0 ? offset + columns : offset);
  }

  private boolean isWhole() {
    return cards.length == rows * columns;
  }

  /** The column that gets a hand's first message. */
  private int firstColumn(long hand) {
    long mixed = hand * 0x9e3779b97f4a7c15L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xd6e8feb86659fd93L;
    return (int) (((mixed >>> 32) * columns) >>> 32);
  }

  private int heldBelow(int row, int column) {
    int found =
        Arrays.binarySearch(cards, rowStarts[row], rowStarts[row + 1], row * columns + column);
    return (found < 0 ? -found - 1 : found) - rowStarts[row];
  }
}
