package io.loadctl.traffic.delivery;

import io.loadctl.proto.v1.RunSpecOrBuilder;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.profile.Rate;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One entry of {@code --sink-fault}: how a run's sinks misbehave, and when. Both times count from
 * the start of the load.
 */
public record SinkFault(Duration from, Duration until, Kind kind) {
  private static final String FLAG = "--sink-fault";
  private static final int MAX_FAULTS = 100;
  private static final Pattern FORM = Pattern.compile("([^:]+?)\\.\\.([^:]+):(.*)");
  private static final Pattern CALL = Pattern.compile("(?i)(slow|status) ?\\((.*)\\)");

  /** What the sink does. Its {@code toString} is how a user writes it. */
  public sealed interface Kind {}

  /** The kinds that take no value. */
  public enum Outage implements Kind {
    /** The port is closed. */
    REFUSE,
    /** The port is open, and every connection is reset. */
    RESET,
    /** Connections stay open, and nothing is read. */
    STALL;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Reads no faster than the rate, which the user wrote as {@code text}. */
  public record Slow(Rate rate, String text) implements Kind {
    @Override
    public String toString() {
      return "slow(" + text + ")";
    }
  }

  /** Refuses every request with an HTTP status, or the nearest answer that the protocol has. */
  public record Status(int code) implements Kind {
    @Override
    public String toString() {
      return "status(" + code + ")";
    }
  }

  /** The faults in the order of their times. No two may overlap. */
  public static List<SinkFault> parseAll(List<String> entries) {
    if (entries.size() > MAX_FAULTS) {
      throw new BadInputException(FLAG, "a run can have at most " + MAX_FAULTS);
    }
    List<SinkFault> faults =
        entries.stream()
            .map(entry -> BadInputException.at(FLAG, () -> parse(entry)))
            .sorted(Comparator.comparing(SinkFault::from))
            .toList();
    for (int i = 1; i < faults.size(); i++) {
      if (faults.get(i).from.compareTo(faults.get(i - 1).until) < 0) {
        throw new BadInputException(
            FLAG,
            "\"%s\" and \"%s\" overlap; a sink has one fault at a time"
                .formatted(faults.get(i - 1), faults.get(i)));
      }
    }
    return faults;
  }

  /** Refuses a spec whose faults are malformed, or that has no sink to apply them to. */
  public static void check(RunSpecOrBuilder spec) {
    if (!parseAll(spec.getSinkFaultsList()).isEmpty()
        && spec.getVerifyList().stream()
            .map(Place::parse)
            .noneMatch(place -> place instanceof Place.Listener || place instanceof Place.Fleet)) {
      throw new BadInputException(
          FLAG, "it needs a sink; add --verify with an address to listen on, or --verify fleet");
    }
  }

  private static SinkFault parse(String entry) {
    Matcher form = FORM.matcher(entry.strip());
    if (!form.matches()) {
      throw new BadInputException(
          "\"" + entry + "\" is not FROM..TO: KIND; write it like '10s..25s: refuse'");
    }
    Duration from = Durations.parse(form.group(1));
    Duration until = Durations.parse(form.group(2));
    if (until.compareTo(from) <= 0) {
      throw new BadInputException(
          "\"" + entry + "\" must end after it begins; both times count from the start of the run");
    }
    return new SinkFault(from, until, kind(form.group(3).strip()));
  }

  private static Kind kind(String text) {
    for (Outage outage : Outage.values()) {
      if (outage.name().equalsIgnoreCase(text)) {
        return outage;
      }
    }
    Matcher call = CALL.matcher(text);
    if (!call.matches()) {
      throw new BadInputException(
          "\""
              + text
              + "\" is not a fault; write refuse, reset, stall, slow(RATE) or status(CODE)");
    }
    String value = call.group(2).strip();
    return call.group(1).equalsIgnoreCase("slow") ? slow(value) : status(value);
  }

  private static Kind slow(String text) {
    Rate rate = Rate.parse(text);
    if (rate.isMax() || rate.perSecond() <= 0) {
      throw new BadInputException(
          "slow needs a rate above 0, like slow(500) or slow(1MB/s); to read nothing, use stall");
    }
    return new Slow(rate, text);
  }

  private static Kind status(String code) {
    if (!code.matches("[45]\\d\\d")) {
      throw new BadInputException("status needs an HTTP code from 400 to 599, like status(429)");
    }
    return new Status(Integer.parseInt(code));
  }

  /** Whether it holds at this many nanoseconds after the start of the load. */
  public boolean holdsAt(long elapsedNanos) {
    return elapsedNanos >= from.toNanos() && elapsedNanos < until.toNanos();
  }

  @Override
  public String toString() {
    return Durations.format(from) + ".." + Durations.format(until) + ": " + kind;
  }
}
