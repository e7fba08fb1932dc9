/**
 * The fleet as Prometheus sees it. Every figure is read from the runs' reports when it is scraped,
 * so the counters cannot drift from them, and no label holds a run's id or an agent's name.
 */
package io.loadctl.coordinator.metrics;
