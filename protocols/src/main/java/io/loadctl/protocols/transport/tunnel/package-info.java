/**
 * What comes between a TCP connection and its first message: a PROXY header and a TLS handshake.
 */
package io.loadctl.protocols.transport.tunnel;
