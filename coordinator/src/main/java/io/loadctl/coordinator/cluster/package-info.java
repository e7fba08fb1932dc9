/**
 * Which coordinator leads, and what the coordinators share. A lone coordinator needs no Hazelcast
 * and loads none.
 */
package io.loadctl.coordinator.cluster;
