/**
 * Deals a plan's messages to agents like cards. Every message is on exactly one card, so shares
 * that split a deck add up to the plan at every instant.
 */
package io.loadctl.traffic.share;
