/** The {@code schedule} commands, which add, show and change a fleet's recurring runs. */
package io.loadctl.cli.schedule;
