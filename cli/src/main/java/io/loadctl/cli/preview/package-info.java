/**
 * Shows traffic without sending it: the bytes of a run, and the presets. It uses the writers that
 * agents use, and starts no cluster.
 */
package io.loadctl.cli.preview;
