/**
 * What the leading coordinator does around the runs' state machines: one thread that feeds them,
 * and the rule that no order leaves before it is safe with a majority.
 */
package io.loadctl.coordinator.leader;
