/**
 * How a command reaches a coordinator: a fleet's over the network, or the embedded cluster that it
 * starts inside its own process.
 */
package io.loadctl.cli.client;
