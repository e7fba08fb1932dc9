/** Other projects' senders, driven with loadctl's messages, for the benchmarks to compare with. */
package io.loadctl.bench.peer;
