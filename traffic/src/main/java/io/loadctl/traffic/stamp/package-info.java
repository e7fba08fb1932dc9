/**
 * The stamp in a verified message: which run and sender it belongs to, its sequence, when it was
 * due, and a checksum of its text. Senders write it; observers scan for it and undo what pipelines
 * did to the text without harm. docs/stamps.md gives the format.
 */
package io.loadctl.traffic.stamp;
