package io.loadctl.protocols.otlp;

import static io.loadctl.protocols.transport.protobuf.ProtoFields.field;

import io.loadctl.protocols.transport.protobuf.ProtoFields;
import io.loadctl.protocols.transport.request.RecordGroups;
import io.loadctl.protocols.transport.request.RecordText;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.RecordFields;
import io.loadctl.traffic.format.RecordFields.Field;
import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Bytes;
import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.syslog.Priority;
import java.util.List;

/** Writes a resource's attributes as the key, and then one entry of {@code log_records}. */
final class OtlpEnvelope implements Envelope {
  static final Factory FACTORY = (fields, format, plain) -> new OtlpEnvelope(fields);

  // Field numbers and whole tags, from logs.proto, resource.proto and common.proto.
  private static final int RESOURCE_ATTRIBUTES = 1;
  private static final int LOG_RECORDS = 2;
  private static final byte TIME_TAG = 0x09;
  private static final byte OBSERVED_TIME_TAG = 0x59;
  private static final char SEVERITY_NUMBER_TAG = 0x10;
  private static final char SEVERITY_TEXT_TAG = 0x1a;
  private static final int BODY = 5;
  private static final int ATTRIBUTES = 6;
  private static final int KEY = 1;
  private static final int VALUE = 2;
  private static final int STRING_VALUE = 1;

  private static final int TIME_BYTES = 1 + Long.BYTES;

  private final Step resource;
  private final Step severityAndAttributes;

  private OtlpEnvelope(Fields fields) {
    RecordFields values = new RecordFields(fields, Escape.NONE);
    resource =
        keyValues(
            RESOURCE_ATTRIBUTES,
            values.resources(
                new Field("service.name", values.tag()), new Field("host.name", values.host())));
    Step severity = values.compile("level", new ByPriority(OtlpEnvelope::severity));
    severityAndAttributes = Chain.of(List.of(severity, keyValues(ATTRIBUTES, values.attributes())));
  }

  @Override
  public int maxBytes(int messageBytes) {
    return RecordGroups.maxKeyBytes(resource) + maxRecordBytes(messageBytes);
  }

  @Override
  public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
    int length = to - from;
    int slot = ProtoFields.slotBytes(maxRecordBytes(length));
    int head = RecordGroups.writeKey(resource, moment, out);
    int start = head + 1 + slot;
    int at = time(out, start, TIME_TAG, moment);
    at = time(out, at, OBSERVED_TIME_TAG, moment);
    at = severityAndAttributes.write(out, at, moment.index(), moment);
    at = ProtoFields.head(out, at, BODY, 1 + slot + length, slot);
    at = ProtoFields.head(out, at, STRING_VALUE, length, slot);
    at = RecordText.write(message, from, to, out, at);
    ProtoFields.head(out, head, LOG_RECORDS, at - start, slot);
    return at;
  }

  private int maxRecordBytes(int messageBytes) {
    return 3 * ProtoFields.MAX_HEAD_BYTES
        + 2 * TIME_BYTES
        + severityAndAttributes.maxBytes()
        + messageBytes;
  }

  private static int time(byte[] out, int at, byte tag, Moment moment) {
    out[at] = tag;
    Bytes.putLong(out, at + 1, moment.dueNanos());
    return at + TIME_BYTES;
  }

  /** Both fields as text, which works because each of their bytes is below 128. */
  private static String severity(Priority priority) {
    String label = priority.level().label();
    char number = (char) priority.level().severityNumber();
    return new String(
            new char[] {SEVERITY_NUMBER_TAG, number, SEVERITY_TEXT_TAG, (char) label.length()})
        + label;
  }

  private static Step keyValues(int number, List<Field> fields) {
    return Chain.of(
        fields.stream()
            .map(
                each ->
                    field(
                        number,
                        field(KEY, Literal.of(each.name())),
                        field(VALUE, field(STRING_VALUE, each.value()))))
            .toList());
  }
}
