/** The fleet's work. This package only wires the others into a running coordinator. */
package io.loadctl.coordinator;
