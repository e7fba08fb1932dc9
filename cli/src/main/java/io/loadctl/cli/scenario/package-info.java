/**
 * Scenario files: YAML whose keys are the flags of {@code start}, for the run and for each of its
 * streams.
 */
package io.loadctl.cli.scenario;
