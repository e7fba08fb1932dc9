/**
 * How many messages are due when. A profile is arithmetic on elapsed time, with no clock and no
 * state, so nothing drifts and every machine computes the same plan.
 */
package io.loadctl.traffic.profile;
