/**
 * What an agent, a sink or a probe tells Prometheus and a supervisor. Metric names are kept here,
 * in one place, because dashboards and alert rules rely on them. No label holds a run's id or any
 * other value that grows with time.
 */
package io.loadctl.agent.metrics;
