package io.loadctl.proto.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.PrettyPrinter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;

final class MessageEncoder {
  private MessageEncoder() {}

  static PrettyPrinter indentation() {
    return new DefaultPrettyPrinter(
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withArrayEmptySeparator("")
            .withObjectEmptySeparator(""));
  }

  static void write(Message message, JsonGenerator out) throws IOException {
    // Most of a spec's many settings are unused, and its zeros would bury the rest.
    boolean sparse = message.getDescriptorForType().getName().endsWith("Spec");
    out.writeStartObject();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      boolean set =
          field.isRepeated() ? message.getRepeatedFieldCount(field) > 0 : message.hasField(field);
      if (set || !(sparse || field.hasPresence())) {
        out.writeFieldName(field.getName());
        field(field, message.getField(field), out);
      }
    }
    out.writeEndObject();
  }

  private static void field(FieldDescriptor field, Object value, JsonGenerator out)
      throws IOException {
    if (field.isMapField()) {
      List<FieldDescriptor> pair = field.getMessageType().getFields();
      out.writeStartObject();
      for (Object entry : (List<?>) value) {
        out.writeFieldName(((Message) entry).getField(pair.get(0)).toString());
        value(((Message) entry).getField(pair.get(1)), out);
      }
      out.writeEndObject();
    } else if (field.isRepeated()) {
      out.writeStartArray();
      for (Object element : (List<?>) value) {
        value(element, out);
      }
      out.writeEndArray();
    } else {
      value(value, out);
    }
  }

  private static void value(Object value, JsonGenerator out) throws IOException {
    if (value instanceof Message message) {
      write(message, out);
    } else if (value instanceof Double number) {
      decimal(number, out);
    } else if (value instanceof Number number) {
      out.writeNumber(number.longValue());
    } else if (value instanceof Boolean truth) {
      out.writeBoolean(truth);
    } else if (value instanceof ByteString bytes) {
      out.writeBinary(bytes.toByteArray());
    } else {
      out.writeString(value.toString());
    }
  }

  private static void decimal(double number, JsonGenerator out) throws IOException {
    if (Double.isFinite(number)) {
      out.writeNumber(BigDecimal.valueOf(number).toPlainString());
    } else {
      out.writeNull();
    }
  }
}
