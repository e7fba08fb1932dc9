/**
 * Tells a statsd server how a run is going. The client does that from the run's report, about once
 * a second, so the telemetry is the same few datagrams at any rate and for any number of agents.
 */
package io.loadctl.cli.statsd;
