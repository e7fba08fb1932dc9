/**
 * Finds the highest rate that a target sustains. Each step is an ordinary run; the search over
 * rates and the judging of a step are pure, and the command joins them to a fleet.
 */
package io.loadctl.cli.capacity;
