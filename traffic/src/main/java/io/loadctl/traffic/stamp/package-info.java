/**
 * The stamp that ends a verified message: which run and sender it belongs to, its sequence, when it
 * was due, and a checksum of the text before it. Senders write it and observers scan for it.
 */
package io.loadctl.traffic.stamp;
