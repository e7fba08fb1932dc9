/**
 * Checks a finished run against what some places hold now. The counting is that of a live run, with
 * the ledger from the run's report; the result is the run's report with another delivery and
 * verdict.
 */
package io.loadctl.coordinator.check;
