/** The commands that look at runs and agents, and that steer a run which is under way. */
package io.loadctl.cli.operate;
