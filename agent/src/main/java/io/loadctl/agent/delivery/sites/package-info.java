/**
 * Opens a place of any kind, for a run's client, a joined sink or a probe. This is the one package
 * that knows which class observes which kind.
 */
package io.loadctl.agent.delivery.sites;
