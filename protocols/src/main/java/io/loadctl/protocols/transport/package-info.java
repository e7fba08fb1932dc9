/**
 * How batches of framed messages reach a target. A transport makes connections, and a connection
 * settles each message as sent or failed; pacing, reconnecting and counting are the caller's.
 */
package io.loadctl.protocols.transport;
