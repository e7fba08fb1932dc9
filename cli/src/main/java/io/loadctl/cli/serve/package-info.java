/** The commands that run until they are stopped: a coordinator, an agent and a sink. */
package io.loadctl.cli.serve;
