/**
 * The listener to which a pipeline forwards. It has the sockets and speaks TLS, HTTP and gRPC; each
 * protocol's descriptor gives the decoder. It checks each message's stamp and keeps nothing else. A
 * run may order it to misbehave for a time.
 */
package io.loadctl.observer.sink;
