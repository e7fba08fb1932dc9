/**
 * Whole agents under measurement: what sending allocates, and a process that hosts a large fleet.
 * The script {@code bench/run} starts both.
 */
package io.loadctl.bench.send;
