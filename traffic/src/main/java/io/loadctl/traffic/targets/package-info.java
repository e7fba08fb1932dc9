/**
 * Where messages go. A target is parsed here, with no socket, so that a client can refuse a wrong
 * one before any agent is asked.
 */
package io.loadctl.traffic.targets;
