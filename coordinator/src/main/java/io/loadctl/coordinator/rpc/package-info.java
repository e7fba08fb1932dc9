/** The gRPC services, and the way from any member to the leader. */
package io.loadctl.coordinator.rpc;
