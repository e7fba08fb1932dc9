package io.loadctl.observer.query;

import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.stamp.Stamps;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Stamps that the store has given back, and so is known to hold. Any thread may call it. */
final class Needles {
  /** Only the newest are kept, since a store's retention may delete the oldest of a long run. */
  private static final int MOST = 1000;

  private final Pattern marker;
  private final List<String> known = new ArrayList<>();
  private long added;

  Needles(long runKey) {
    // An index makes one word of a stamp and the letters that follow it, as in STAMP_x or
    // STAMP.html.
    marker = Pattern.compile("(?U)" + Stamps.markerWord(runKey) + "-(?:[.:,;]?\\w){32,200}");
  }

  /** Takes the text of a marker that a search has found. */
  synchronized void add(String text) {
    Matcher found = marker.matcher(text);
    if (!found.find()) {
      return;
    }
    if (known.size() < MOST) {
      known.add(found.group());
    } else {
      known.set((int) (added % MOST), found.group());
    }
    added++;
  }

  synchronized boolean isEmpty() {
    return known.isEmpty();
  }

  /** One of them, chosen by random bits. */
  synchronized String pick(long bits) {
    return known.get((int) Dice.below(bits, known.size()));
  }
}
