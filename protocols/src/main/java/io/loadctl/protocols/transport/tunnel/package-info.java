/**
 * What comes between a TCP connection and its first message: a PROXY header and a TLS handshake.
 * Syslog, RELP and HTTP all go through it.
 */
package io.loadctl.protocols.transport.tunnel;
