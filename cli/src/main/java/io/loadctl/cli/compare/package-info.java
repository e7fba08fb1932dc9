/**
 * {@code loadctl compare}: finds two reports, in the history or in files, and prints them side by
 * side. The judging is the coordinator's, which {@code --baseline} and the dashboard share.
 */
package io.loadctl.cli.compare;
