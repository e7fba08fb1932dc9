/**
 * Plain HTTP: lines, JSON or GELF in a request's body. The path {@code _bulk} is left to
 * Elasticsearch's package.
 */
package io.loadctl.protocols.http;
