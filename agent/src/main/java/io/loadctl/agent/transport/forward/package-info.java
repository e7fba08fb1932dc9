/**
 * The client side of Fluent Forward, version 1. Records go as packed entries, in one chunk for each
 * tag, and are sent once the chunk's id comes back.
 */
package io.loadctl.agent.transport.forward;
