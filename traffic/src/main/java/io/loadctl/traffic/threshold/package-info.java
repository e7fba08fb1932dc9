/**
 * The rules that decide whether a run passed, such as {@code loss<0.01%} and {@code p99<250ms}.
 * This package reads them and knows the defaults; the coordinator measures them.
 */
package io.loadctl.traffic.threshold;
