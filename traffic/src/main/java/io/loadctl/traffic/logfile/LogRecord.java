package io.loadctl.traffic.logfile;

import org.jspecify.annotations.Nullable;

/** A line, or a line and those that continue it, joined by line feeds. Nobody changes its bytes. */
public final class LogRecord {
  private final byte[] bytes;
  private final int lines;
  private final @Nullable FoundTime time;

  public LogRecord(byte[] bytes, int lines, @Nullable FoundTime time) {
    this.bytes = bytes;
    this.lines = lines;
    this.time = time;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int lines() {
    return lines;
  }

  /** The time in its first line. */
  public @Nullable FoundTime time() {
    return time;
  }
}
