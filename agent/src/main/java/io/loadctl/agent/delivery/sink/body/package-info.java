/**
 * Turns the body of a request into records: decompression, JSON, and the limits on size, nesting
 * and memory. It has no sockets, and knows no protocol.
 */
package io.loadctl.agent.delivery.sink.body;
