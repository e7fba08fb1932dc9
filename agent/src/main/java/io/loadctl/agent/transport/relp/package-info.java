/**
 * The client side of RELP. A message is sent once the target acknowledges it, and goes out again on
 * the next connection if that never happened.
 */
package io.loadctl.agent.transport.relp;
