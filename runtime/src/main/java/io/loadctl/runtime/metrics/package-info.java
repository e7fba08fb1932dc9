/** Serving a process's own figures to Prometheus. */
package io.loadctl.runtime.metrics;
