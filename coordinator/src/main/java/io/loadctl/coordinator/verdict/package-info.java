/**
 * Holds a report against its thresholds. It reads nothing but the report, and what could not be
 * measured does not pass.
 */
package io.loadctl.coordinator.verdict;
