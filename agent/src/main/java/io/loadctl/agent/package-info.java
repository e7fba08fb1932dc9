/**
 * One node's work. An agent dials a coordinator, holds the quota that it is granted for as long as
 * its lease is renewed, and sends that quota to the run's targets.
 */
package io.loadctl.agent;
