/** Splunk's HTTP Event Collector: JSON events, one after another. */
package io.loadctl.agent.transport.hec;
