/**
 * Targets on the agent's own node: Unix sockets, files and standard output. Each is reached only
 * where the agent's owner has listed it.
 */
package io.loadctl.agent.transport.local;
