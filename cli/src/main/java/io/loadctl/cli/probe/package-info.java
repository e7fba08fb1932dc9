/**
 * {@code loadctl probe}: how long one message takes through a pipeline, once or for ever. It needs
 * no coordinator, and uses the formats, transports and observers of a run directly.
 */
package io.loadctl.cli.probe;
