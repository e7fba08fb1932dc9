/**
 * Samples what {@code --watch} names, and writes it to a run's feed as series. A sample that cannot
 * be taken is left out, so that the report has a gap and not a zero.
 */
package io.loadctl.observer.watch;
