/** Elasticsearch and OpenSearch: sending and receiving {@code _bulk}, and searching an index. */
package io.loadctl.protocols.elasticsearch;
