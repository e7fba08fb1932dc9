package io.loadctl.protocols.beats;

import io.loadctl.protocols.transport.request.JsonMembers;
import io.loadctl.protocols.transport.request.MergedFields;
import io.loadctl.protocols.transport.request.RecordText;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.RecordFields;
import io.loadctl.traffic.format.RecordFields.Field;
import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Timestamp;
import io.loadctl.traffic.syslog.TimeFormat;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Writes a message as a JSON frame, with the fields where Filebeat has them. The frame's number is
 * left for the socket to fill in.
 */
final class BeatsEvents implements Envelope {
  /** A frame is "2J", its number, its length, and the event. */
  static final int NUMBER_AT = 2;

  private static final int LENGTH_AT = 6;
  private static final int HEADER_BYTES = 10;
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final Timestamp TIME =
      new Timestamp(new TimeFormat("%FT%T.", 3, "Z"), ZoneOffset.UTC);
  private static final Literal END = Literal.of("\"}");

  private final Step untilText;
  private final boolean plain;

  BeatsEvents(Fields fields, boolean plain) {
    this.plain = plain;
    RecordFields compiler = new RecordFields(fields, Escape.JSON);
    Map<String, Step> members = MergedFields.compile(compiler);
    List<Step> steps = new ArrayList<>();
    steps.add(Literal.of("2J\0\0\0\0\0\0\0\0{\"@timestamp\":\""));
    steps.add(compiler.compile("time", TIME));
    // Logstash's usual index name is made of these, and Graylog's source is agent.name.
    steps.add(Literal.of("\",\"@metadata\":{\"beat\":\"loadctl\",\"version\":\"1\"}"));
    Step host = Objects.requireNonNull(members.remove(MergedFields.HOST));
    add(steps, ",\"agent\":{\"name\":\"", host);
    add(steps, "\"},\"host\":{\"name\":\"", host);
    add(
        steps,
        "\"},\"log\":{\"level\":\"",
        Objects.requireNonNull(members.remove(MergedFields.LEVEL)));
    add(steps, "\"},\"tags\":[\"", Objects.requireNonNull(members.remove(MergedFields.TAG)));
    steps.add(Literal.of("\"]"));
    if (!members.isEmpty()) {
      List<Field> added = new ArrayList<>();
      members.forEach((name, value) -> added.add(new Field(name, value)));
      add(steps, ",\"fields\":{", JsonMembers.of(added));
      steps.add(Literal.of("}"));
    }
    steps.add(Literal.of(",\"message\":\""));
    untilText = Chain.of(steps);
  }

  @Override
  public int maxBytes(int messageBytes) {
    return untilText.maxBytes() + RecordText.maxJsonBytes(messageBytes, plain) + END.maxBytes();
  }

  @Override
  public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
    int at = untilText.write(out, 0, moment.index(), moment);
    int end = END.write(out, RecordText.writeJson(message, from, to, plain, out, at));
    INTS.set(out, LENGTH_AT, end - HEADER_BYTES);
    return end;
  }

  private static void add(List<Step> steps, String before, Step value) {
    steps.add(Literal.of(before));
    steps.add(value);
  }
}
