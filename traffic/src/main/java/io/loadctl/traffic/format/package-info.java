/**
 * What stands around a message's text: the header and closing of each format, and the framing of
 * each wire. A format compiles into the same steps as a pattern, so its constant parts are fused
 * and cost one copy.
 */
package io.loadctl.traffic.format;
