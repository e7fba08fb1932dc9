package io.loadctl.protocols.store;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads all hits from a store that has no cursor. Going on from a page's last time would skip the
 * hits that share that time, so only a window that comes back less than full is trusted, and any
 * other is split. The shortest window is split by the digits of the stamp: syslog's older format
 * gives every message of a second the same time.
 */
public final class WindowScan {
  /** The bits of the stamp's last digits, which are a checksum and so differ evenly. */
  private static final int MAX_CONDITIONS = 30;

  private static final String DIGITS = "0123456789abcdefghijklmnopqrstuv";
  private static final int BITS_PER_DIGIT = 5;
  private static final int CHARS_BEFORE_LAST_DIGIT = 32;
  private static final Pattern PAGE_LIMIT =
      Pattern.compile("max entries limit.*> ([1-9]\\d{0,8})\\)");

  /** The text matches the expression, or must not. */
  public record Condition(String regex, boolean matches) {}

  /** From the first instant up to but not including the second, in nanoseconds since 1970. */
  public record Window(long fromNanos, long untilNanos, List<Condition> conditions) {}

  public record TimedHit(long nanos, Store.Hit hit) {}

  /** A store's answers about windows. */
  @FunctionalInterface
  public interface Pages {
    /** Gives the window's hits, or any {@code limit} of them. */
    List<TimedHit> read(Window window, int limit) throws SearchException, InterruptedException;

    /** Whether a page of this window may lack hits although it is less than full. */
    default boolean mayBeCut(Window window, int limit)
        throws SearchException, InterruptedException {
      return false;
    }
  }

  private final SearchServer server;
  private final boolean oldestFirst;
  private final long stepNanos;
  private int limit;

  /**
   * Makes one that learns a lower limit from the server's refusals.
   *
   * @param oldestFirst a full page has the window's oldest hits
   * @param step the shortest window; every window begins and ends at a multiple of it
   */
  public WindowScan(SearchServer server, int limit, boolean oldestFirst, Duration step) {
    this.server = server;
    this.limit = limit;
    this.oldestFirst = oldestFirst;
    this.stepNanos = step.toNanos();
  }

  public void scan(String word, Window whole, Pages pages, Consumer<Store.Hit> hits)
      throws SearchException, InterruptedException {
    Deque<Window> windows = new ArrayDeque<>(List.of(whole));
    while (!windows.isEmpty()) {
      Window window = windows.pop();
      List<TimedHit> page = read(pages, window);
      if (page.stream()
          .anyMatch(
              hit -> hit.nanos() < window.fromNanos() || hit.nanos() >= window.untilNanos())) {
        throw server.problem("it gave hits from outside the time that was asked for", false);
      }
      if (page.isEmpty() || (page.size() < limit && !pages.mayBeCut(window, limit))) {
        page.forEach(timed -> hits.accept(timed.hit()));
      } else if (window.untilNanos() - window.fromNanos() > stepNanos) {
        long middle = Math.max(window.fromNanos() + stepNanos, splitTime(page));
        windows.push(new Window(middle, window.untilNanos(), window.conditions()));
        windows.push(new Window(window.fromNanos(), middle, window.conditions()));
      } else if (window.conditions().size() < MAX_CONDITIONS) {
        windows.push(narrowed(word, window, false));
        windows.push(narrowed(word, window, true));
      } else {
        throw server.problem(limit + " hits or more have the same time and stamp", false);
      }
    }
  }

  private List<TimedHit> read(Pages pages, Window window)
      throws SearchException, InterruptedException {
    while (true) {
      try {
        return pages.read(window, limit);
      } catch (SearchException e) {
        String problem = String.valueOf(e.getMessage());
        Matcher stated = PAGE_LIMIT.matcher(problem);
        int lower = problem.contains("larger than") ? limit / 2 : limit;
        lower = stated.find() ? Integer.parseInt(stated.group(1)) : lower;
        if (lower >= limit || lower < 2) {
          throw e;
        }
        limit = lower;
      }
    }
  }

  private long splitTime(List<TimedHit> page) {
    long[] times = page.stream().mapToLong(TimedHit::nanos).sorted().toArray();
    long time = times[oldestFirst && page.size() >= limit ? times.length - 1 : times.length / 2];
    return time - time % stepNanos;
  }

  /** Adds the condition that one more bit of the stamp is set, or that it is not. */
  private static Window narrowed(String word, Window window, boolean set) {
    int bit = window.conditions().size();
    StringBuilder digits = new StringBuilder();
    for (int value = 0; value < DIGITS.length(); value++) {
      if (((value >> (bit % BITS_PER_DIGIT)) & 1) != 0) {
        digits.append(DIGITS.charAt(value));
      }
    }
    int skipped = CHARS_BEFORE_LAST_DIGIT - bit / BITS_PER_DIGIT;
    List<Condition> conditions = new ArrayList<>(window.conditions());
    conditions.add(new Condition(word + ".{" + skipped + "}[" + digits + "]", set));
    return new Window(window.fromNanos(), window.untilNanos(), conditions);
  }
}
