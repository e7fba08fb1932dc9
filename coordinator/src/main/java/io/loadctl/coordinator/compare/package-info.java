/**
 * One run against another. {@code loadctl compare}, the dashboard and {@code --baseline} judge by
 * the same table of measures, so what one calls a regression the others do too.
 */
package io.loadctl.coordinator.compare;
