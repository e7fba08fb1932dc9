package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;

/** The words of a user's file, each stored with a space after it. */
record ListedWords(PackedStrings words) implements Dictionary {
  @Override
  public Dictionary escaped(Escape escape) {
    return new ListedWords(words.escaped(escape));
  }

  @Override
  public int longest() {
    return words.longest();
  }

  @Override
  public boolean isPlain() {
    return words.isPlain();
  }

  @Override
  public int write(byte[] out, int at, int count, long salt) {
    int end = at;
    for (int i = 0; i < count; i++) {
      end = put(out, end, Dice.roll(salt, i));
    }
    return end;
  }

  @Override
  public void fill(byte[] out, int at, int end, long salt) {
    int next = at;
    for (int i = 0; next < end; i++) {
      next = put(out, next, Dice.roll(salt, i));
    }
  }

  private int put(byte[] out, int at, long bits) {
    return words.copy((int) Dice.below(bits, words.size()), out, at);
  }
}
