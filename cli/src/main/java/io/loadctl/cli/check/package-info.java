/**
 * The command {@code verify}, which checks a finished run against exports, archives and stores. All
 * is read in this process; a coordinator only gives the run's report and keeps the result.
 */
package io.loadctl.cli.check;
