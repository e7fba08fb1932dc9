/** OTLP logs, over gRPC and over HTTP. */
package io.loadctl.protocols.otlp;
