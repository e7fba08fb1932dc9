package io.loadctl.protocols.clickhouse;

import com.fasterxml.jackson.databind.node.TextNode;
import io.loadctl.protocols.transport.request.JsonMembers;
import io.loadctl.protocols.transport.request.RecordText;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.format.Fields;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One row of {@code JSONEachRow}, with the values that the Collector makes of an OTLP record. */
final class RowEnvelope implements Envelope {
  private static final Literal TAIL = Literal.of("\"}\n");

  private final Step head;
  private final boolean plain;

  /** The text's column must be the last. */
  RowEnvelope(Map<ColumnRole, String> columns, Fields fields, boolean plain) {
    RecordFields values = new RecordFields(fields, Escape.JSON);
    List<Step> steps = new ArrayList<>();
    columns.forEach(
        (role, name) -> {
          steps.add(Literal.of(steps.isEmpty() ? "{" : ","));
          steps.add(Literal.of(TextNode.valueOf(name) + ":"));
          steps.add(value(role, values));
        });
    this.head = Chain.of(steps);
    this.plain = plain;
  }

  private static Step value(ColumnRole role, RecordFields values) {
    return switch (role) {
      case TIME -> string(values.compile("time", new Timestamp(TimeFormat.RFC3339, null)));
      case LEVEL -> string(values.compile("level", ByPriority.LEVEL));
      case SEVERITY ->
          values.compile(
              "severity", new ByPriority(each -> Integer.toString(each.level().severityNumber())));
      case TAG -> string(values.tag());
      case HOST -> string(values.host());
      case RESOURCES ->
          object(
              values.resources(
                  new Field("service.name", values.tag()), new Field("host.name", values.host())));
      case ATTRIBUTES -> object(values.attributes());
      case TEXT -> Literal.of("\"");
    };
  }

  private static Step string(Step value) {
    return Chain.of(List.of(Literal.of("\""), value, Literal.of("\"")));
  }

  private static Step object(List<Field> members) {
    return Chain.of(List.of(Literal.of("{"), JsonMembers.of(members), Literal.of("}")));
  }

  @Override
  public int maxBytes(int messageBytes) {
    return head.maxBytes() + RecordText.maxJsonBytes(messageBytes, plain) + TAIL.maxBytes();
  }

  @Override
  public int write(byte[] message, int from, int to, Moment moment, byte[] out) {
    int at = head.write(out, 0, moment.index(), moment);
    return TAIL.write(out, RecordText.writeJson(message, from, to, plain, out, at));
  }
}
