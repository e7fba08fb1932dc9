/**
 * How agents, observers and clients reach a coordinator: addresses, tokens, TLS and failover. The
 * limits that both ends must agree on are in {@link Wire}.
 */
package io.loadctl.runtime.wire;
