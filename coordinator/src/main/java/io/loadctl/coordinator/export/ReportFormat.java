package io.loadctl.coordinator.export;

import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.RunReport;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The kinds of report file, each named after its extension. */
public enum ReportFormat {
  JSON("application/json"),
  HTML("text/html; charset=utf-8"),
  CSV("text/csv; charset=utf-8"),
  XML("application/xml");

  private final String mediaType;

  ReportFormat(String mediaType) {
    this.mediaType = mediaType;
  }

  public static Optional<ReportFormat> of(String fileName) {
    String name = fileName.toUpperCase(Locale.ROOT);
    return Arrays.stream(values()).filter(format -> name.endsWith("." + format)).findFirst();
  }

  public String mediaType() {
    return mediaType;
  }

  public String render(RunReport report) {
    return switch (this) {
      case JSON -> ProtoJson.write(report) + "\n";
      case HTML -> HtmlReport.of(report);
      case CSV -> TimelineCsv.of(report);
      case XML -> JunitXml.of(report);
    };
  }

  String render(CapacityReport report) {
    return switch (this) {
      case JSON -> ProtoJson.write(report) + "\n";
      case HTML -> HtmlReport.of(report);
      case CSV -> CapacityCsv.of(report);
      case XML -> JunitXml.of(report);
    };
  }
}
