/**
 * The receiver to which a pipeline forwards: TCP, UDP, TLS and RELP, in any framing. It checks each
 * message's stamp and keeps nothing else.
 */
package io.loadctl.agent.delivery.sink;
