/**
 * The command lines, output and metrics of loggen, logload and lumbersexual. They only translate:
 * the load is an ordinary run, and the latency check an ordinary probe.
 */
package io.loadctl.cli.imitate;
