package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Step;

/**
 * A compiled format, for one thread.
 *
 * @param head what comes before the text
 * @param escape how the text is escaped
 * @param tail what comes after it
 * @param countsText the head's last eight bytes take the text's length, lowest byte first
 */
public record Layout(Step head, Escape escape, String tail, boolean countsText) {}
