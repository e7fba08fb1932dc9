/**
 * What observers and coordinators both need to account for delivery: where to look, which sequences
 * were seen, when they were due and how late they came.
 */
package io.loadctl.traffic.delivery;
