/** A file, and the agent's standard output. */
package io.loadctl.protocols.file;
