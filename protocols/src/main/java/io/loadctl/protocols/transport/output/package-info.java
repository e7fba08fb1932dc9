/** Writing to files and to standard output, which may block, on a thread of their own. */
package io.loadctl.protocols.transport.output;
