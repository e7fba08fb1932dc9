package io.loadctl.observer.sink;

import static io.loadctl.testkit.SampleRequests.bytes;
import static io.loadctl.testkit.SampleRequests.each;
import static io.loadctl.testkit.SampleRequests.join;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCalls;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.testkit.SampleRequests;
import io.opentelemetry.proto.collector.logs.v1.LogsServiceGrpc;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Map;

/** Sends texts over one new connection in any protocol, and tells how the sink answered. */
final class SinkClient {
  static final String TAKEN = "taken";
  static final String NO_ANSWER = "no answer";

  private SinkClient() {}

  /** Returns {@link #TAKEN}, {@link #NO_ANSWER}, or the code of a refusal. */
  static String send(RunningSink sink, String scheme, List<String> texts) {
    if (scheme.equals("otlp")) {
      return export(sink.port(), texts);
    }
    try (Socket socket = sink.connect()) {
      socket.getOutputStream().write(request(scheme, texts));
      socket.shutdownOutput();
      String answer = new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
      return switch (scheme) {
        case "tcp" -> TAKEN;
        case "forward", "beats" -> answer.isEmpty() ? NO_ANSWER : TAKEN;
        default -> code(answer.replaceFirst("(?s)^(HTTP/1.1|.*\n2 rsp \\d+) (\\d+).*", "$2"));
      };
    } catch (IOException closed) {
      return NO_ANSWER;
    }
  }

  private static String code(String code) {
    if (code.isEmpty()) {
      return NO_ANSWER;
    }
    return code.startsWith("2") ? TAKEN : code;
  }

  private static String export(int port, List<String> texts) {
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
            .disableRetry()
            .build();
    try {
      ClientCalls.blockingUnaryCall(
          channel,
          LogsServiceGrpc.getExportMethod(),
          CallOptions.DEFAULT,
          SampleRequests.otlp(texts));
      return TAKEN;
    } catch (StatusRuntimeException refusal) {
      String reason = String.valueOf(refusal.getStatus().getDescription());
      return reason.equals(Reception.FAULT_REASON) || reason.contains("MiB")
          ? refusal.getStatus().getCode().name()
          : NO_ANSWER;
    } finally {
      channel.shutdownNow();
    }
  }

  private static byte[] request(String scheme, List<String> texts) throws IOException {
    return switch (scheme) {
      case "tcp" -> bytes(String.join("\n", texts) + "\n");
      case "relp" -> relp(texts);
      case "forward" -> forward(texts);
      case "beats" -> beats(texts);
      case "http" -> post("/_bulk", each(texts, "{'index':{}}\n{'message':%s}\n", ""));
      case "hec+http" -> post("/services/collector", each(texts, "{'event':%s}", ""));
      case "loki+http" ->
          post(
              "/loki/api/v1/push",
              "{\"streams\":[" + each(texts, "{'values':[['1',%s]]}", ",") + "]}");
      default ->
          post("/v1/logs", "application/x-protobuf", SampleRequests.otlp(texts).toByteArray());
    };
  }

  private static byte[] relp(List<String> texts) {
    StringBuilder frames = new StringBuilder("1 open 14 relp_version=0\n");
    for (int i = 0; i < texts.size(); i++) {
      frames.append(i + 2).append(" syslog ").append(texts.get(i).length());
      frames.append(' ').append(texts.get(i)).append('\n');
    }
    return bytes(frames.toString());
  }

  private static byte[] forward(List<String> texts) throws IOException {
    List<?> entries = texts.stream().map(text -> List.of(1, Map.of("message", text))).toList();
    return SampleRequests.msgpack(List.of("tag", entries, Map.of("chunk", "id")));
  }

  private static byte[] beats(List<String> texts) {
    byte[] frames = SampleRequests.beatsFrame('W', texts.size(), new byte[0]);
    for (int i = 0; i < texts.size(); i++) {
      String event = each(texts.subList(i, i + 1), "{'message':%s}", "");
      frames = join(frames, SampleRequests.beatsEvent(i + 1, event));
    }
    return frames;
  }

  private static byte[] post(String path, String json) {
    return post(path, "application/json", bytes(json));
  }

  private static byte[] post(String path, String type, byte[] body) {
    String head =
        "POST %s HTTP/1.1\r\nHost: sink\r\nContent-Type: %s\r\nContent-Length: %s\r\n\r\n";
    return join(bytes(head.formatted(path, type, body.length)), body);
  }
}
