/**
 * Who may call a coordinator. Operators and agents have separate tokens, a service cannot be served
 * without naming its callers, and an address beyond loopback needs both tokens.
 */
package io.loadctl.coordinator.access;
