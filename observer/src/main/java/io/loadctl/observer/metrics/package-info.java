/** The Prometheus metrics of a sink and of a probe. */
package io.loadctl.observer.metrics;
