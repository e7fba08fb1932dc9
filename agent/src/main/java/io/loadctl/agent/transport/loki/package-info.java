/**
 * Loki's push API: Protocol Buffers in a snappy block, as Promtail and Alloy send, or else JSON.
 */
package io.loadctl.agent.transport.loki;
