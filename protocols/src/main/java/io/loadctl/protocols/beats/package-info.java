/** Beats (Lumberjack v2): windows of JSON events, and their acknowledgements. */
package io.loadctl.protocols.beats;
