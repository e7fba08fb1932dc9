/**
 * Requests over HTTP/1.1, for every protocol that uses it, and the plain ones themselves: lines,
 * GELF and Elasticsearch's bulk API.
 */
package io.loadctl.protocols.transport.http;
