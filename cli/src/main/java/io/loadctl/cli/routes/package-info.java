/**
 * The user's syslog.conf at the command line: {@code routes} shows what it does, and {@code
 * --check-routes} compares that with what its files gained during a run.
 */
package io.loadctl.cli.routes;
