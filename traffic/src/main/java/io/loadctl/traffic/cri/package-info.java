/**
 * What a {@code cri:} target means: its options, the names of its pods' folders, and the disk that
 * they can take. Clients, coordinators and agents all work these out from the spec.
 */
package io.loadctl.traffic.cri;
