/** The HTTP server behind every {@code --http} port. */
package io.loadctl.runtime.http;
