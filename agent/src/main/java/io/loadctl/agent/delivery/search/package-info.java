/**
 * Looks for stamps in Elasticsearch, OpenSearch, Loki and VictoriaLogs. An answer that is late,
 * refused or partial is an error here, and never an empty result.
 */
package io.loadctl.agent.delivery.search;
