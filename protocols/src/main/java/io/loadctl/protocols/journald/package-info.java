/** journald's native protocol: named fields in a Unix datagram. */
package io.loadctl.protocols.journald;
