/** Splunk's HTTP Event Collector. */
package io.loadctl.protocols.hec;
