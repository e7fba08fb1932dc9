/** How a command ends: its exit code, a failure in plain words, and signals. */
package io.loadctl.cli.exit;
