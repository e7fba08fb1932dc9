/**
 * How Kafka's own client reaches its brokers, for the target and the observer alike: the
 * allow-list, TLS and SASL. No setting of a run is passed on as a free-form property, since some of
 * those load code.
 */
package io.loadctl.agent.kafka;
