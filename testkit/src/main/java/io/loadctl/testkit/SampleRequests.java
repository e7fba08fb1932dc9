package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.protobuf.CodedOutputStream;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.logs.v1.ScopeLogs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.msgpack.core.MessageBufferPacker;
import org.msgpack.core.MessagePack;
import org.msgpack.value.Value;
import org.msgpack.value.ValueFactory;

/** Requests in each protocol, built with other code than the sink's or the senders'. */
public final class SampleRequests {
  private SampleRequests() {}

  public static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    List.of(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  /** The template for each text, with the text as a JSON string in place of {@code %s}. */
  public static String each(List<String> texts, String template, String separator) {
    return texts.stream()
        .map(text -> template.replace('\'', '"').replace("%s", new TextNode(text).toString()))
        .collect(Collectors.joining(separator));
  }

  public static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }

  public static AnyValue string(String text) {
    return AnyValue.newBuilder().setStringValue(text).build();
  }

  public static ExportLogsServiceRequest otlp(List<String> texts) {
    return otlpOf(
        texts.stream().map(text -> LogRecord.newBuilder().setBody(string(text)).build()).toList());
  }

  public static ExportLogsServiceRequest otlpOf(List<LogRecord> records) {
    ScopeLogs.Builder scope = ScopeLogs.newBuilder().addAllLogRecords(records);
    return ExportLogsServiceRequest.newBuilder()
        .addResourceLogs(ResourceLogs.newBuilder().addScopeLogs(scope))
        .build();
  }

  public static byte[] protobufField(int number, byte[] value) throws IOException {
    byte[] field = new byte[CodedOutputStream.computeByteArraySize(number, value)];
    CodedOutputStream.newInstance(field).writeByteArray(number, value);
    return field;
  }

  /** Lists are arrays, and a text is a string. */
  private static Value value(Object plain) {
    if (plain instanceof List<?> list) {
      return ValueFactory.newArray(list.stream().map(SampleRequests::value).toList());
    }
    if (plain instanceof Map<?, ?> map) {
      ValueFactory.MapBuilder members = ValueFactory.newMapBuilder();
      new TreeMap<>(map).forEach((name, each) -> members.put(value(name), value(each)));
      return members.build();
    }
    if (plain instanceof byte[] binary) {
      return ValueFactory.newBinary(binary);
    }
    return plain instanceof Integer number
        ? ValueFactory.newInteger(number)
        : ValueFactory.newString((String) plain);
  }

  public static byte[] msgpack(Object plain) throws IOException {
    try (MessageBufferPacker packer = MessagePack.newDefaultBufferPacker()) {
      packer.packValue(value(plain));
      return packer.toByteArray();
    }
  }

  public static byte[] beatsFrame(char type, int number, byte[] rest) {
    return join(bytes("2" + type), ByteBuffer.allocate(4).putInt(number).array(), rest);
  }

  public static byte[] beatsEvent(int sequence, String json) {
    byte[] event = bytes(json);
    return beatsFrame(
        'J', sequence, join(ByteBuffer.allocate(4).putInt(event.length).array(), event));
  }

  public static byte[] beatsCompressed(byte[] frames) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(packed)) {
      out.write(frames);
    }
    return beatsFrame('C', packed.size(), packed.toByteArray());
  }
}
