/**
 * The {@code cri:} target: container logs as containerd writes them and a kubelet rotates them.
 * Each connection is one pod. Files are reached from an open folder and never through a link, and
 * only what was made here is changed or removed.
 */
package io.loadctl.agent.transport.cri;
