/** Searching VictoriaLogs, which takes its input in other protocols. */
package io.loadctl.protocols.victorialogs;
