/**
 * The receiver to which a pipeline forwards: syslog, GELF, RELP, Forward, Beats, gRPC and HTTP,
 * with or without TLS. It checks each message's stamp and keeps nothing else. A run may order it to
 * misbehave for a time.
 */
package io.loadctl.observer.sink;
