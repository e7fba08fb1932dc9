package io.loadctl.protocols.loki;

import static io.loadctl.protocols.transport.protobuf.ProtoFields.field;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.transport.protobuf.ProtoFields;
import io.loadctl.protocols.transport.request.RecordGroups;
import io.loadctl.protocols.transport.request.RecordText;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.RecordFields.Field;
import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;

/** Writes a {@code PushRequest} of Loki's push.proto. */
final class ProtobufPush implements RequestEncoder {
  static final Envelope.Factory ENVELOPE = (fields, format, plain) -> new ProtobufEntry(fields);

  private static final int STREAMS = 1;
  private static final int LABELS = 1;
  private static final int ENTRIES = 2;
  private static final int TIMESTAMP = 1;
  private static final int LINE = 2;
  private static final int METADATA = 3;
  private static final byte SECONDS_TAG = 0x08;
  private static final byte NANOS_TAG = 0x10;

  /** Holds the seconds of the next thousand years, and any nanoseconds. */
  private static final int NUMBER_BYTES = 5;

  private static final int TIMESTAMP_BYTES = 2 * (1 + NUMBER_BYTES);
  private static final long NANOS = 1_000_000_000;

  private final RecordGroups groups = new RecordGroups();
  private final byte[] labelsEnd;

  /** Takes the value of the label {@code sender}; empty to leave that out. */
  ProtobufPush(String sender) {
    labelsEnd = (sender.isEmpty() ? "}" : ", sender=\"" + sender + "\"}").getBytes(US_ASCII);
  }

  @Override
  public void encode(Records records, ByteBuf body) {
    int count = groups.sort(records);
    for (int group = 0; group < count; group++) {
      int stream = ProtoFields.open(body, STREAMS);
      int labels = ProtoFields.open(body, LABELS);
      groups.copyKey(records, group, body);
      ProtoFields.close(body.writeBytes(labelsEnd), labels);
      groups.copyRecords(records, group, body);
      ProtoFields.close(body, stream);
    }
  }

  /** The key is the labels without their closing brace, and the rest is one of {@code entries}. */
  private static final class ProtobufEntry implements Envelope {
    private final RisingTimes times = new RisingTimes();
    private final Step labels;
    private final Step metadata;

    ProtobufEntry(Fields fields) {
      List<Step> parts = new ArrayList<>();
      for (Field label : LokiFields.labels(fields)) {
        Literal name = Literal.of((parts.isEmpty() ? "{" : ", ") + label.name() + "=\"");
        parts.addAll(List.of(name, label.value(), Literal.of("\"")));
      }
      labels = Chain.of(parts);
      metadata =
          Chain.of(
              LokiFields.metadata(fields, Escape.NONE).stream()
                  .map(f -> field(METADATA, field(1, Literal.of(f.name())), field(2, f.value())))
                  .toList());
    }

    @Override
    public int maxBytes(int messageBytes) {
      return RecordGroups.maxKeyBytes(labels) + maxEntryBytes(messageBytes);
    }

    @Override
    public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
      int slot = ProtoFields.slotBytes(maxEntryBytes(to - from));
      int head = RecordGroups.writeKey(labels, moment, out);
      int start = head + 1 + slot;
      long time = times.next(moment.dueNanos());
      int at = ProtoFields.head(out, start, TIMESTAMP, TIMESTAMP_BYTES, 1);
      out[at] = SECONDS_TAG;
      at = ProtoFields.varint(out, at + 1, time / NANOS, NUMBER_BYTES);
      out[at] = NANOS_TAG;
      at = ProtoFields.varint(out, at + 1, time % NANOS, NUMBER_BYTES);
      at = ProtoFields.head(out, at, LINE, to - from, slot);
      at = RecordText.write(message, from, to, out, at);
      at = metadata.write(out, at, moment.index(), moment);
      ProtoFields.head(out, head, ENTRIES, at - start, slot);
      return at;
    }

    private int maxEntryBytes(int messageBytes) {
      return 3 * ProtoFields.MAX_HEAD_BYTES + TIMESTAMP_BYTES + metadata.maxBytes() + messageBytes;
    }
  }
}
