/**
 * An agent's part in a run. A holder follows its assignment on the link's thread; its send loops,
 * one for each target and sender thread, turn what is due into batches and count what becomes of
 * them.
 */
package io.loadctl.agent.holder;
