/**
 * Messages posted in batches: as lines, as GELF or to Elasticsearch's bulk API. A message is sent
 * once a response says that it was accepted.
 */
package io.loadctl.agent.transport.http;
