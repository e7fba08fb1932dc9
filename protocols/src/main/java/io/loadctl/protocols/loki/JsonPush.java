package io.loadctl.protocols.loki;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.transport.request.JsonMembers;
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
import java.util.List;

/** Writes {@code {"streams":[{"stream":{LABELS},"values":[["NANOS","line",{METADATA}]]}]}}. */
final class JsonPush implements RequestEncoder {
  static final Envelope.Factory ENVELOPE = (fields, format, plain) -> new JsonEntry(fields, plain);

  private final RecordGroups groups = new RecordGroups();
  private final String labelsEnd;

  /** Takes the value of the label {@code sender}; empty to leave that out. */
  JsonPush(String sender) {
    labelsEnd = (sender.isEmpty() ? "" : ",\"sender\":\"" + sender + "\"") + "},\"values\":[";
  }

  @Override
  public void encode(Records records, ByteBuf body) {
    int count = groups.sort(records);
    for (int group = 0; group < count; group++) {
      body.writeCharSequence(
          group == 0 ? "{\"streams\":[{\"stream\":{" : ",{\"stream\":{", US_ASCII);
      groups.copyKey(records, group, body);
      body.writeCharSequence(labelsEnd, US_ASCII);
      groups.copyRecords(records, group, body);
      // In place of the comma after the last entry.
      body.setByte(body.writerIndex() - 1, ']').writeByte('}');
    }
    body.writeByte(']').writeByte('}');
  }

  /** The key is the labels, and the rest is one of {@code values} with a comma after it. */
  private static final class JsonEntry implements Envelope {
    /** Of the nanoseconds since 1970, from 2001 to 2262. */
    private static final int DIGITS = 19;

    private static final Literal START = Literal.of("[\"");
    private static final Literal BEFORE_LINE = Literal.of("\",\"");

    private final RisingTimes times = new RisingTimes();
    private final Step labels;
    private final Step tail;
    private final boolean plain;

    JsonEntry(Fields fields, boolean plain) {
      this.plain = plain;
      labels = JsonMembers.of(LokiFields.labels(fields));
      List<Field> metadata = LokiFields.metadata(fields, Escape.JSON);
      tail =
          metadata.isEmpty()
              ? Literal.of("\"],")
              : Chain.of(List.of(Literal.of("\",{"), JsonMembers.of(metadata), Literal.of("}],")));
    }

    @Override
    public int maxBytes(int messageBytes) {
      return RecordGroups.maxKeyBytes(labels)
          + START.maxBytes()
          + DIGITS
          + BEFORE_LINE.maxBytes()
          + RecordText.maxJsonBytes(messageBytes, plain)
          + tail.maxBytes();
    }

    @Override
    public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
      int at = START.write(out, RecordGroups.writeKey(labels, moment, out));
      long rest = times.next(moment.dueNanos());
      for (int digit = at + DIGITS - 1; digit >= at; digit--, rest /= 10) {
        out[digit] = (byte) ('0' + rest % 10);
      }
      at = BEFORE_LINE.write(out, at + DIGITS);
      at = RecordText.writeJson(message, from, to, plain, out, at);
      return tail.write(out, at, moment.index(), moment);
    }
  }
}
