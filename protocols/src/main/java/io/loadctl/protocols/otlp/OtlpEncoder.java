package io.loadctl.protocols.otlp;

import static io.loadctl.protocols.transport.protobuf.ProtoFields.field;

import io.loadctl.protocols.transport.protobuf.ProtoFields;
import io.loadctl.protocols.transport.request.RecordGroups;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.traffic.pattern.Literal;
import io.netty.buffer.ByteBuf;

/** Writes an {@code ExportLogsServiceRequest}, which names each distinct resource once. */
final class OtlpEncoder implements RequestEncoder {
  private static final int RESOURCE_LOGS = 1;
  private static final int RESOURCE = 1;
  private static final int SCOPE_LOGS = 2;

  /** {@code scope { name: "loadctl" }}. */
  private static final byte[] SCOPE = ((Literal) field(1, field(1, Literal.of("loadctl")))).bytes();

  private final RecordGroups groups = new RecordGroups();

  @Override
  public void encode(Records records, ByteBuf body) {
    int count = groups.sort(records);
    for (int group = 0; group < count; group++) {
      int resourceLogs = ProtoFields.open(body, RESOURCE_LOGS);
      int resource = ProtoFields.open(body, RESOURCE);
      groups.copyKey(records, group, body);
      ProtoFields.close(body, resource);
      int scopeLogs = ProtoFields.open(body, SCOPE_LOGS);
      groups.copyRecords(records, group, body.writeBytes(SCOPE));
      ProtoFields.close(body, scopeLogs);
      ProtoFields.close(body, resourceLogs);
    }
  }
}
