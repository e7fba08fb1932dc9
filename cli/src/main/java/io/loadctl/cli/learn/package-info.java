/**
 * The {@code learn} command: it reads the samples, saves the scenario, and says how close it came.
 */
package io.loadctl.cli.learn;
