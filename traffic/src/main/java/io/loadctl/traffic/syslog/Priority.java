package io.loadctl.traffic.syslog;

/** A facility and a level: the number between a message's angle brackets. */
public record Priority(Facility facility, Level level) {
  /** PRI values are below this. */
  public static final int COUNT = 192;

  public static Priority of(int value) {
    return new Priority(Facility.of(value >> 3), Level.of(value & 7));
  }

  public int value() {
    return facility.code() << 3 | level.code();
  }

  /** For example {@code mail.info}. */
  @Override
  public String toString() {
    return facility.label() + "." + level.label();
  }
}
