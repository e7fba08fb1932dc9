package io.loadctl.cli.logger;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Walks a command line by the rules of GNU getopt_long: letters may be bundled, words may be
 * shortened while they stay unique, and options may follow operands until {@code --}.
 */
final class GetoptParser {
  /** An option with its argument, where it has one. */
  record Given(LoggerOption option, @Nullable String value) {}

  private final Deque<String> rest;
  private final boolean optionsFirst;
  private final List<String> operands = new ArrayList<>();
  private String bundle = "";

  /** With {@code optionsFirst}, as POSIX has it, the first operand ends the options. */
  GetoptParser(List<String> args, boolean optionsFirst) {
    this.rest = new ArrayDeque<>(args);
    this.optionsFirst = optionsFirst;
  }

  /** The next option, or null after the last. */
  @Nullable Given next() {
    while (bundle.isEmpty() && !rest.isEmpty()) {
      String arg = rest.remove();
      if (arg.equals("--")) {
        takeRestAsOperands();
      } else if (arg.startsWith("--")) {
        return word(arg.substring(2));
      } else if (arg.startsWith("-") && arg.length() > 1) {
        bundle = arg.substring(1);
      } else {
        operands.add(arg);
        if (optionsFirst) {
          takeRestAsOperands();
        }
      }
    }
    return bundle.isEmpty() ? null : letter();
  }

  /** Complete once {@link #next} has returned null. */
  List<String> operands() {
    return operands;
  }

  private void takeRestAsOperands() {
    operands.addAll(rest);
    rest.clear();
  }

  private Given letter() {
    String letter = bundle.substring(0, 1);
    bundle = bundle.substring(1);
    for (LoggerOption option : LoggerOption.values()) {
      if (!option.letter.equals(letter)) {
        continue;
      }
      if (!option.needsArgument()) {
        return new Given(option, null);
      }
      String value = bundle.isEmpty() ? following("-" + letter) : bundle;
      bundle = "";
      return new Given(option, value);
    }
    throw usage("invalid option -- '" + letter + "'");
  }

  private Given word(String text) {
    int equals = text.indexOf('=');
    LoggerOption option = named(equals < 0 ? text : text.substring(0, equals));
    if (equals < 0) {
      return new Given(option, option.needsArgument() ? following("--" + option.word) : null);
    }
    if (!option.takesArgument()) {
      throw usage("option '--" + option.word + "' doesn't allow an argument");
    }
    return new Given(option, text.substring(equals + 1));
  }

  private static LoggerOption named(String word) {
    List<LoggerOption> candidates = new ArrayList<>();
    StringBuilder names = new StringBuilder();
    for (LoggerOption option : LoggerOption.values()) {
      if (!option.word.isEmpty() && option.word.startsWith(word)) {
        if (option.word.equals(word)) {
          return option;
        }
        candidates.add(option);
        names.append(" '--").append(option.word).append('\'');
      }
    }
    if (candidates.size() == 1) {
      return candidates.get(0);
    }
    throw usage(
        candidates.isEmpty()
            ? "unrecognized option '--" + word + "'"
            : "option '--" + word + "' is ambiguous; possibilities:" + names);
  }

  private String following(String option) {
    if (rest.isEmpty()) {
      throw usage("option '" + option + "' requires an argument");
    }
    return rest.remove();
  }

  private static LoggerException usage(String problem) {
    return new LoggerException(problem + "\nTry 'logger --help' for more information.");
  }
}
