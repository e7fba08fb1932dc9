/**
 * {@code loadctl ab}: runs two scenarios in turn, and shows what the rounds say. The statistics are
 * in the coordinator's package {@code compare}.
 */
package io.loadctl.cli.experiment;
