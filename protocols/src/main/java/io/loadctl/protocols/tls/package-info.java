/**
 * TLS for senders and observers, from PEM files as openssl writes them. BoringSSL does the work
 * where it can, and the JDK elsewhere. A failed handshake becomes a sentence that names its cause.
 */
package io.loadctl.protocols.tls;
