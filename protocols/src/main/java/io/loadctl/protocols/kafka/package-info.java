/** Kafka through its own Java client: producing to a topic, and reading one back. */
package io.loadctl.protocols.kafka;
