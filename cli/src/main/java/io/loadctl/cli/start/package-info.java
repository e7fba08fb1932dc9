/**
 * Turns flags and scenario files into a run, starts it on a fleet or on the embedded cluster, and
 * follows it to its report.
 */
package io.loadctl.cli.start;
