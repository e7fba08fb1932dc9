/** The agents that are connected to the leading coordinator, and the choice of agents for a run. */
package io.loadctl.coordinator.fleet;
