package io.loadctl.coordinator.history;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.spec.Redaction;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** How reports are stored: the whole as gzipped protobuf, and a summary for lists. */
final class ReportCodec {
  private ReportCodec() {}

  static byte[] pack(RunReport report) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      report.writeTo(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static RunReport unpack(ResultSet row) throws SQLException {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(row.getBytes(1)))) {
      // A report of format 1 may hold the secrets of its targets.
      return Redaction.of(RunReport.parseFrom(in));
    } catch (IOException e) {
      throw new SQLException("a report in it is damaged", e);
    }
  }
}
