/**
 * Puts a message together: text, header, size, stamp and framing. A stream's content is checked and
 * parsed once, then compiled into one writer for each sender thread and target, which allocates
 * nothing.
 */
package io.loadctl.traffic.message;
