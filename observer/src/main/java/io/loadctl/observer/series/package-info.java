/**
 * Adds series and events to a live run from outside its agents. The feeders of an attached client
 * or a joined sink write to each run's {@link io.loadctl.observer.series.RunFeed}, and the
 * observer's stream carries that to the leader.
 */
package io.loadctl.observer.series;
