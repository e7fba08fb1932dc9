/**
 * The policy files, with which a machine's owner limits the targets and the rate of every run that
 * is started, led or sent from there. They guard against mistakes, not against attackers.
 */
package io.loadctl.cli.policy;
