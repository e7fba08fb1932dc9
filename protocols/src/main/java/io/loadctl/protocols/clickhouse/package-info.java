/** Inserting into a ClickHouse table and searching it, over its HTTP interface. */
package io.loadctl.protocols.clickhouse;
