/**
 * What a coordinator keeps on its own disk: finished runs and schedules, in one SQLite file with
 * versioned migrations. Several processes may use the file at once.
 */
package io.loadctl.coordinator.history;
