/**
 * The Kafka target. A connection is one of Kafka's own producers, with a thread that feeds it,
 * because its calls may block.
 */
package io.loadctl.agent.transport.kafka;
