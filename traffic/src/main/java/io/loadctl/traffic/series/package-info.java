/**
 * Named values over a run's time, such as a target's memory. The process that samples them and the
 * coordinator that reports them keep them in the same bounded form.
 */
package io.loadctl.traffic.series;
