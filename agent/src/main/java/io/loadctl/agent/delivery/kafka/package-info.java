/**
 * The observer that reads a Kafka topic from its present end. It joins no consumer group and
 * commits nothing.
 */
package io.loadctl.agent.delivery.kafka;
