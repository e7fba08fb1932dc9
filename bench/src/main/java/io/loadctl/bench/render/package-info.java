/**
 * JMH benchmarks of writing messages, without a socket. Under the GC profiler they show that no
 * message allocates.
 */
package io.loadctl.bench.render;
