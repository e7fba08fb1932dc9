package io.loadctl.traffic.logfile;

import org.jspecify.annotations.Nullable;

/**
 * A line, or a line and those that continue it, joined by line feeds.
 *
 * @param time its own time, and not one that its body mentions
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes its bytes, or compares two records.
public record LogRecord(byte[] bytes, int lines, @Nullable FoundTime time) {}
