package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.Suggestions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The shapes that users write, such as {@code ramp(0, 10k, 1m)}. Each may end with its length;
 * without one it lasts as long as the run.
 */
enum Shape {
  HOLD("RATE"),
  RAMP("FROM", "TO"),
  STEPS("FROM", "TO", "STEPS"),
  SPIKE("BASE", "PEAK", "AT", "FOR"),
  SINE("LOW", "HIGH", "PERIOD"),
  BURSTS("RATE", "ON", "OFF");

  private static final int MAX_STEPS = 1000;
  private static final Pattern CALL = Pattern.compile("\\s*([A-Za-z]+)\\s*\\(([^()]*)\\)\\s*");

  private final int arity;
  private final String parameters;

  Shape(String... parameters) {
    this.arity = parameters.length;
    this.parameters = String.join(", ", parameters);
  }

  /** How it is written, such as {@code ramp(FROM, TO[, LENGTH])}. */
  public String usage() {
    return label() + "(" + parameters + "[, LENGTH])";
  }

  private String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  static Call parse(String text, double meanBytes, double speed) {
    Matcher call = CALL.matcher(text);
    require(call.matches(), "this is not a shape; write it like ramp(0, 10k, 1m)");
    Shape shape = Suggestions.find("shape", call.group(1), values(), Shape::label);
    List<String> arguments =
        Arrays.stream(call.group(2).split(",", -1)).map(String::strip).toList();
    if (arguments.size() != shape.arity && arguments.size() != shape.arity + 1) {
      throw new BadInputException("expected " + shape.usage());
    }
    return new Call(shape, arguments, meanBytes, speed);
  }

  /** A shape with its arguments. Its times are divided by the speed, and its rates stay. */
  record Call(Shape shape, List<String> arguments, double meanBytes, double speed) {
    boolean hasLength() {
      return arguments.size() > shape.arity;
    }

    List<Stage> stages(long runNanos) {
      long length = hasLength() ? nanos(shape.arity) : runNanos;
      return switch (shape) {
        case HOLD -> List.of(new Stage.Hold(rate(0), length));
        case RAMP -> List.of(new Stage.Ramp(rate(0), rate(1), length));
        case STEPS -> steps(length);
        case SPIKE -> spike(length);
        case SINE -> List.of(new Stage.Sine(rate(0), rate(1), nanos(2), length));
        case BURSTS -> List.of(new Stage.Bursts(rate(0), nanos(1), nanos(2), length));
      };
    }

    private List<Stage> steps(long length) {
      long steps = Amounts.count(arguments.get(2));
      require(steps >= 2 && steps <= MAX_STEPS, "STEPS must be from 2 to " + MAX_STEPS);
      List<Stage> stages = new ArrayList<>();
      for (long step = 0; step < steps; step++) {
        double rate = rate(0) + (rate(1) - rate(0)) * step / (steps - 1);
        stages.add(new Stage.Hold(rate, length / steps + (step < length % steps ? 1 : 0)));
      }
      return stages;
    }

    private List<Stage> spike(long length) {
      long at = offset(2);
      long width = nanos(3);
      require(at + width <= length, "the spike ends after the shape does; give a longer LENGTH");
      return List.of(
          new Stage.Hold(rate(0), at),
          new Stage.Hold(rate(1), width),
          new Stage.Hold(rate(0), length - at - width));
    }

    private double rate(int at) {
      Rate rate = Rate.parse(arguments.get(at));
      require(!rate.isMax(), "a shape needs numbers, not max");
      return rate.messages(meanBytes);
    }

    private long offset(int at) {
      long written = Durations.parse(arguments.get(at)).toNanos();
      if (written / speed > Durations.MAX.toNanos()) {
        throw new BadInputException("at this speed it is longer than the limit of 3650d");
      }
      return speed == 1 ? written : (long) Math.ceil(written / speed);
    }

    private long nanos(int at) {
      long nanos = offset(at);
      require(nanos > 0, "a length of time must be more than 0");
      return nanos;
    }
  }
}
