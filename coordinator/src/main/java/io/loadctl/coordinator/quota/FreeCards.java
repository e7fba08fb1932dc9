package io.loadctl.coordinator.quota;

import io.loadctl.proto.v1.LotRecord;
import java.util.ArrayList;
import java.util.List;

/** Cards that became free together. */
final class FreeCards {
  final long freeNanos;
  final int formerHolder;
  private List<Integer> cards;

  FreeCards(List<Integer> cards, long freeNanos, int formerHolder) {
    this.cards = List.copyOf(cards);
    this.freeNanos = freeNanos;
    this.formerHolder = formerHolder;
  }

  static FreeCards restore(LotRecord record) {
    return new FreeCards(record.getCardsList(), record.getFreeNanos(), record.getHolder());
  }

  LotRecord save() {
    return LotRecord.newBuilder()
        .addAllCards(cards)
        .setFreeNanos(freeNanos)
        .setHolder(formerHolder)
        .build();
  }

  int size() {
    return cards.size();
  }

  /** Takes up to this many cards at even distances, so that their messages are evenly spaced. */
  List<Integer> draw(int wanted) {
    long count = Math.min(wanted, size());
    List<Integer> drawn = new ArrayList<>();
    List<Integer> rest = new ArrayList<>();
    for (int i = 0; i < size(); i++) {
      ((i + 1) * count / size() > i * count / size() ? drawn : rest).add(cards.get(i));
    }
    cards = rest;
    return drawn;
  }
}
