/**
 * Which messages may go now: the leaky bucket and the lease. They are arithmetic on the times that
 * they are given, with no clock, thread or socket.
 */
package io.loadctl.agent.pace;
