/**
 * {@code loadctl learn}: from samples of a real log to a scenario whose traffic resembles them. The
 * structure of each record is marked first, then it is cut into values, and only those that are
 * known to be harmless are copied into its template.
 */
package io.loadctl.cli.learn;
