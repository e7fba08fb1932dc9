/** GELF over UDP. A message may be compressed, and is cut into chunks where it fits no datagram. */
package io.loadctl.agent.transport.gelf;
