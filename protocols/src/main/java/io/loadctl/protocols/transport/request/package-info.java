/**
 * What all protocols share that send messages in requests and get answers. One batching connection
 * owns size, linger, requests in flight, retries, timeouts and settling. A protocol adds how
 * records become a request, and what an answer means.
 */
package io.loadctl.protocols.transport.request;
