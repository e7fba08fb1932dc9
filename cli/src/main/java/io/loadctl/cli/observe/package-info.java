/**
 * The observers that live inside a client: its sinks, the files that it follows and its searches.
 */
package io.loadctl.cli.observe;
