/**
 * Deals a run's cards to its holders, by weight and within their limits. A card is in one hand or
 * in the pool, and leaves a hand only when it is returned or the holder's lease has ended.
 */
package io.loadctl.coordinator.quota;
