/**
 * The sums that agents, coordinators and reports keep of a run's messages. They travel as protobuf
 * messages, and are added up as one value type.
 */
package io.loadctl.traffic.ledger;
