/**
 * Ready patterns for common kinds of log. Each is a file in the pattern language that users can
 * print and adapt, and uses only the addresses and names that are kept for documentation.
 */
package io.loadctl.traffic.preset;
