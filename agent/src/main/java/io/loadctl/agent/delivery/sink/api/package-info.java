/**
 * The HTTP APIs for which a sink stands in: OTLP, Splunk HEC, Loki push, Elasticsearch's {@code
 * _bulk}, and plain HTTP. Each is a function from a request to records and an answer.
 */
package io.loadctl.agent.delivery.sink.api;
