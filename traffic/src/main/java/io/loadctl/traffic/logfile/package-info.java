/**
 * Reads logs that other programs wrote: their lines, the times in them in the usual spellings, and
 * their syslog headers. Replay, learning and rate exports all read through it.
 */
package io.loadctl.traffic.logfile;
