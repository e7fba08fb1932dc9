/** Messages on a TCP connection, plain or inside TLS, framed by a delimiter or an octet count. */
package io.loadctl.protocols.tcp;
