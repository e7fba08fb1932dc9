package io.loadctl.protocols.hec;

import io.loadctl.protocols.transport.request.JsonMembers;
import io.loadctl.protocols.transport.request.RecordText;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.RecordFields;
import io.loadctl.traffic.format.RecordFields.Field;
import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Timestamp;
import io.loadctl.traffic.syslog.TimeFormat;
import java.util.List;

/**
 * {@code {"time":1.5,"host":"h","source":"tag","fields":{"level":"info"},"event":"text"}}. A
 * message in a JSON format is the event as an object.
 */
final class HecEnvelope implements Envelope {
  private static final TimeFormat SECONDS = new TimeFormat("%s.", 6, "");

  private final Step head;
  private final Literal tail;
  private final boolean needsNoEscapes;

  HecEnvelope(Fields fields, Format format, boolean plain) {
    RecordFields values = new RecordFields(fields, Escape.JSON);
    String quote = format.isJson() ? "" : "\"";
    head =
        Chain.of(
            List.of(
                Literal.of("{\"time\":"),
                values.compile("time", new Timestamp(SECONDS, null)),
                Literal.of(","),
                JsonMembers.of(
                    values.resources(
                        new Field("host", values.host()), new Field("source", values.tag()))),
                Literal.of(",\"fields\":{"),
                JsonMembers.of(
                    values.attributes(
                        new Field("level", values.compile("level", ByPriority.LEVEL)))),
                Literal.of("},\"event\":" + quote)));
    tail = Literal.of(quote + "}\n");
    needsNoEscapes = plain || format.isJson();
  }

  @Override
  public int maxBytes(int messageBytes) {
    return head.maxBytes()
        + RecordText.maxJsonBytes(messageBytes, needsNoEscapes)
        + tail.maxBytes();
  }

  @Override
  public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
    int at = head.write(out, 0, moment.index(), moment);
    return tail.write(out, RecordText.writeJson(message, from, to, needsNoEscapes, out, at));
  }
}
