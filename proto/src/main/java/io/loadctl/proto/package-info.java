/**
 * The contract between clients, coordinators, agents and observers: the generated messages and
 * services in {@code v1}, and the little code that all four need to speak it.
 */
package io.loadctl.proto;
