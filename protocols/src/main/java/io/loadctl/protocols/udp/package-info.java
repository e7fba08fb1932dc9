/** A message in each datagram, or GELF's chunks of one. */
package io.loadctl.protocols.udp;
