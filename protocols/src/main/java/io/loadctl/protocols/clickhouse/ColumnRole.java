package io.loadctl.protocols.clickhouse;

import java.util.Locale;

/** What a column of a table holds. */
enum ColumnRole {
  TIME("Timestamp"),
  LEVEL("SeverityText"),
  SEVERITY("SeverityNumber"),
  TAG("ServiceName"),
  HOST(""),
  RESOURCES("ResourceAttributes"),
  ATTRIBUTES("LogAttributes"),
  TEXT("Body");

  /** Its column in the table of the OpenTelemetry Collector's exporter, or empty. */
  final String inOtelLogs;

  ColumnRole(String inOtelLogs) {
    this.inOtelLogs = inOtelLogs;
  }

  /** As a URL's {@code columns} names it. */
  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
