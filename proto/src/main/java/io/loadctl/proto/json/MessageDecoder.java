package io.loadctl.proto.json;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.io.IOException;

final class MessageDecoder {
  private MessageDecoder() {}

  static void read(JsonParser in, Message.Builder builder) throws IOException {
    expect(in, JsonToken.START_OBJECT, "an object");
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      FieldDescriptor field = builder.getDescriptorForType().findFieldByName(in.currentName());
      if (in.nextToken() == JsonToken.VALUE_NULL || field == null) {
        in.skipChildren();
      } else if (field.isMapField()) {
        map(in, builder, field);
      } else if (field.isRepeated()) {
        expect(in, JsonToken.START_ARRAY, "an array");
        while (in.nextToken() != JsonToken.END_ARRAY) {
          builder.addRepeatedField(field, value(in, builder, field));
        }
      } else {
        builder.setField(field, value(in, builder, field));
      }
    }
  }

  private static void map(JsonParser in, Message.Builder builder, FieldDescriptor field)
      throws IOException {
    expect(in, JsonToken.START_OBJECT, "an object");
    FieldDescriptor key = field.getMessageType().findFieldByName("key");
    FieldDescriptor value = field.getMessageType().findFieldByName("value");
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      Message.Builder entry = builder.newBuilderForField(field);
      boolean named = key.getJavaType() == FieldDescriptor.JavaType.STRING;
      entry.setField(key, named ? in.currentName() : (Object) Integer.valueOf(in.currentName()));
      in.nextToken();
      builder.addRepeatedField(field, entry.setField(value, value(in, entry, value)).build());
    }
  }

  private static Object value(JsonParser in, Message.Builder parent, FieldDescriptor field)
      throws IOException {
    return switch (field.getJavaType()) {
      case INT -> in.getIntValue();
      case LONG -> in.getLongValue();
      case FLOAT -> in.getFloatValue();
      case DOUBLE -> in.getDoubleValue();
      case BOOLEAN -> in.getBooleanValue();
      case BYTE_STRING -> ByteString.copyFrom(in.getBinaryValue());
      case STRING -> {
        expect(in, JsonToken.VALUE_STRING, "a string");
        yield in.getText();
      }
      case ENUM -> {
        EnumValueDescriptor known = field.getEnumType().findValueByName(in.getText());
        yield known == null ? field.getEnumType().getValues().get(0) : known;
      }
      case MESSAGE -> {
        Message.Builder nested = parent.newBuilderForField(field);
        read(in, nested);
        yield nested.build();
      }
    };
  }

  private static void expect(JsonParser in, JsonToken token, String what) throws IOException {
    if (in.currentToken() != token) {
      throw new JsonParseException(in, "expected " + what);
    }
  }
}
