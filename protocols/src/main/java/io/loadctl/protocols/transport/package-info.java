/**
 * What every protocol's sender is made of: connections, batches, and the check of which targets are
 * allowed. A connection settles each message as sent, failed or unknown; pacing, reconnecting and
 * counting are the caller's.
 */
package io.loadctl.protocols.transport;
