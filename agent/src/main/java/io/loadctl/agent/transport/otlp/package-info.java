/** OpenTelemetry's protocol for logs, in Protocol Buffers over gRPC or HTTP. */
package io.loadctl.agent.transport.otlp;
