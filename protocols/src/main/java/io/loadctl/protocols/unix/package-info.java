/** Unix sockets, as streams and as datagrams. */
package io.loadctl.protocols.unix;
