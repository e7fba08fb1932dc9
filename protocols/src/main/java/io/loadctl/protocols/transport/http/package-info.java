/**
 * Requests over HTTP/1.1, for every protocol that uses it. A protocol adds a dialect: its path, its
 * bodies, and what its answers mean.
 */
package io.loadctl.protocols.transport.http;
