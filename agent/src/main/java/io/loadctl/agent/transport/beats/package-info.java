/**
 * The client side of the Beats protocol, Lumberjack version 2. A request is one window of JSON
 * events, and an event is sent once an acknowledgement covers its number.
 */
package io.loadctl.agent.transport.beats;
