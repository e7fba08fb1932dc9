package io.loadctl.traffic.share;

import io.loadctl.proto.v1.Deck;
import io.loadctl.traffic.profile.Profile;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The messages on some cards of a deck. Immutable; its methods allocate nothing.
 *
 * <p>Messages are dealt in hands of {@code columns}, and the deck's rows take turns with the hands.
 * Card {@code row * columns + column} gets one message of each of its row's hands, so 40 agents
 * that hold a column each send one of every 40 consecutive messages. Each hand is turned by a hash
 * of its number; otherwise an agent would be stuck with one value of a cycled choice.
 *
 * <p>A fast stream is dealt in blocks of consecutive messages; see {@link #blockLength}.
 */
public final class Share {
  /** Every message. */
  public static final Share ALL =
      of(Deck.newBuilder().setRows(1).setColumns(1).build(), List.of(0));

  /** How often in a second each agent gets its turn, at the least, where messages go in blocks. */
  private static final int TURNS_PER_SECOND = 10;

  /** Keeps a small fleet's blocks within the 0.8 ms between two rounds of a sender. */
  private static final int BLOCKS_PER_SECOND = 1600;

  private final long blockLength;
  private final int rows;
  private final int columns;
  private final int[] cards;

  /** Where each row begins in {@code cards}. */
  private final int[] rowStarts;

  private Share(int rows, int columns, int[] cards, long blockLength) {
    this.blockLength = blockLength;
    this.rows = rows;
    this.columns = columns;
    this.cards = cards;
    this.rowStarts = new int[rows + 1];
    for (int card : cards) {
      rowStarts[card / columns + 1]++;
    }
    Arrays.parallelPrefix(rowStarts, Integer::sum);
  }

  /** With the messages dealt one by one. */
  public static Share of(Deck deck, List<Integer> cards) {
    return of(deck, cards, 1);
  }

  public static Share of(Deck deck, List<Integer> cards, long blockLength) {
    int[] sorted = cards.stream().mapToInt(Integer::intValue).sorted().distinct().toArray();
    long size = (long) deck.getRows() * deck.getColumns();
    if (sorted.length == 0 || sorted[0] < 0 || sorted[sorted.length - 1] >= size) {
      throw new IllegalArgumentException("a share needs cards from 0 to " + (size - 1));
    }
    return new Share(deck.getRows(), deck.getColumns(), sorted, blockLength);
  }

  /**
   * How many consecutive messages of a stream go to one card. At 200,000 a second, 40 agents that
   * got one message at a time would each write five messages in every millisecond, and spend their
   * time on system calls. With blocks of 125, one agent after the other makes a single write, and
   * no message waits longer than it would for a sender's next round.
   *
   * @param profile as the run began, since the deal must stay the same after a change of rate
   */
  public static long blockLength(Profile profile, Deck deck) {
    long firstSecond = profile.isPaced() ? profile.dueBefore(TimeUnit.SECONDS.toNanos(1)) : 0;
    long blocks = Math.max(BLOCKS_PER_SECOND, (long) TURNS_PER_SECOND * deck.getColumns());
    return Math.max(1, firstSecond / blocks);
  }

  /** How many of the messages with an index below this one are in the share. */
  public long countBelow(long index) {
    if (isWhole()) {
      return index;
    }
    long block = index / blockLength;
    long begun = index - block * blockLength;
    long before = blocksBelow(block);
    return before * blockLength + (begun > 0 && blocksBelow(block + 1) > before ? begun : 0);
  }

  /** The index in the plan of the share's message with this ordinal, from 0. */
  public long indexOf(long ordinal) {
    if (isWhole()) {
      return ordinal;
    }
    long block = ordinal / blockLength;
    return ordinal + (blockOf(block) - block) * blockLength;
  }

  /** The index of the last message in the block that has this one. */
  public long lastInBlock(long index) {
    return index - index % blockLength + blockLength - 1;
  }

  private long blocksBelow(long index) {
    long hand = index / columns;
    int row = (int) (hand % rows);
    int first = firstColumn(hand);
    int end = first + (int) (index % columns);
    long before = hand / rows * cards.length + rowStarts[row];
    int wrapped = end > columns ? heldBelow(row, end - columns) : 0;
    return before + heldBelow(row, Math.min(end, columns)) - heldBelow(row, first) + wrapped;
  }

  private long blockOf(long ordinal) {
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
