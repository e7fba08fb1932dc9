/**
 * Turns a run's record into its report: the ledger, the timeline and why the run fell short. All of
 * it is arithmetic on what the holders have reported.
 */
package io.loadctl.coordinator.report;
