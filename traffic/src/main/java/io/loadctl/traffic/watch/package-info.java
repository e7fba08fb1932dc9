/**
 * What {@code --watch} can name: a process, a cgroup, or series at a Prometheus address. The agent
 * module samples them.
 */
package io.loadctl.traffic.watch;
