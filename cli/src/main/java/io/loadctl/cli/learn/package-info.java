/** {@code loadctl learn}: from samples of a real log to a scenario whose traffic resembles them. */
package io.loadctl.cli.learn;
