/**
 * Follows the files that a receiver writes, through rotation, truncation and compression. A log is
 * known by its first bytes and a file by its inode, so a log is read once, whichever files hold it.
 */
package io.loadctl.observer.file;
