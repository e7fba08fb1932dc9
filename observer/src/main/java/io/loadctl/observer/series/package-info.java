/**
 * Adds series and events to a live run from outside its agents. An attached client or a joined sink
 * opens a {@link io.loadctl.agent.series.FeedLink}, and writes to the {@link
 * io.loadctl.agent.series.RunFeed} of each run.
 */
package io.loadctl.observer.series;
