package io.loadctl.traffic.profile;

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
  HOLD("RATE") {
    @Override
    List<Stage> stages(Call call, long nanos) {
      return List.of(new Stage.Hold(call.rate(0), nanos));
    }
  },
  RAMP("FROM", "TO") {
    @Override
    List<Stage> stages(Call call, long nanos) {
      return List.of(new Stage.Ramp(call.rate(0), call.rate(1), nanos));
    }
  },
  STEPS("FROM", "TO", "STEPS") {
    @Override
    List<Stage> stages(Call call, long nanos) {
      long steps = Amounts.count(call.arguments.get(2));
      if (steps < 2 || steps > MAX_STEPS) {
        throw new BadInputException("STEPS must be from 2 to " + MAX_STEPS);
      }
      List<Stage> stages = new ArrayList<>();
      for (long step = 0; step < steps; step++) {
        double rate = call.rate(0) + (call.rate(1) - call.rate(0)) * step / (steps - 1);
        stages.add(new Stage.Hold(rate, nanos / steps + (step < nanos % steps ? 1 : 0)));
      }
      return stages;
    }
  },
  SPIKE("BASE", "PEAK", "AT", "FOR") {
    @Override
    List<Stage> stages(Call call, long nanos) {
      long at = call.offset(2);
      long width = call.nanos(3);
      if (at + width > nanos) {
        throw new BadInputException("the spike ends after the shape does; give a longer LENGTH");
      }
      return List.of(
          new Stage.Hold(call.rate(0), at),
          new Stage.Hold(call.rate(1), width),
          new Stage.Hold(call.rate(0), nanos - at - width));
    }
  },
  SINE("LOW", "HIGH", "PERIOD") {
    @Override
    List<Stage> stages(Call call, long nanos) {
      return List.of(new Stage.Sine(call.rate(0), call.rate(1), call.nanos(2), nanos));
    }
  },
  BURSTS("RATE", "ON", "OFF") {
    @Override
    List<Stage> stages(Call call, long nanos) {
      return List.of(new Stage.Bursts(call.rate(0), call.nanos(1), call.nanos(2), nanos));
    }
  };

  private static final int MAX_STEPS = 1000;
  private static final Pattern CALL = Pattern.compile("\\s*([A-Za-z]+)\\s*\\(([^()]*)\\)\\s*");

  private final int arity;
  private final String parameters;

  Shape(String... parameters) {
    this.arity = parameters.length;
    this.parameters = String.join(", ", parameters);
  }

  abstract List<Stage> stages(Call call, long nanos);

  /** How it is written, such as {@code ramp(FROM, TO[, LENGTH])}. */
  public String usage() {
    return label() + "(" + parameters + "[, LENGTH])";
  }

  private String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  static Call parse(String text, double meanBytes, double speed) {
    Matcher call = CALL.matcher(text);
    if (!call.matches()) {
      throw new BadInputException("this is not a shape; write it like ramp(0, 10k, 1m)");
    }
    List<String> labels = Arrays.stream(values()).map(Shape::label).toList();
    int known = labels.indexOf(call.group(1).toLowerCase(Locale.ROOT));
    if (known < 0) {
      throw new BadInputException(Suggestions.unknown("shape", call.group(1), labels));
    }
    Shape shape = values()[known];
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
      return shape.stages(this, hasLength() ? nanos(shape.arity) : runNanos);
    }

    private double rate(int at) {
      Rate rate = Rate.parse(arguments.get(at));
      if (rate.isMax()) {
        throw new BadInputException("a shape needs numbers, not max");
      }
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
      if (nanos == 0) {
        throw new BadInputException("a length of time must be more than 0");
      }
      return nanos;
    }
  }
}
