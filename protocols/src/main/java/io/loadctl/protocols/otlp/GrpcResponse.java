package io.loadctl.protocols.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.google.protobuf.Any;
import com.google.rpc.Code;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.Quotes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.Base64;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** The headers, message and trailers of one call, and what OTLP says that they mean. */
final class GrpcResponse {
  private static final int MAX_BYTES = 64 << 10;

  private final Quotes quotes;
  private final Http2Headers headers = new DefaultHttp2Headers(false);
  private final ByteArrayOutputStream data = new ByteArrayOutputStream();

  GrpcResponse(Quotes quotes) {
    this.quotes = quotes;
  }

  void add(Http2Headers more) {
    headers.setAll(more);
  }

  void add(ByteBuf more) {
    int kept = Math.min(more.readableBytes(), MAX_BYTES - data.size());
    data.writeBytes(ByteBufUtil.getBytes(more, more.readerIndex(), kept));
  }

  Answer judge() {
    Code code = Code.forNumber(headers.getInt("grpc-status", -1));
    if (code == null) {
      return withoutStatus();
    }
    if (code == Code.OK) {
      return success();
    }
    String problem = quotes.quote("it answered gRPC " + code, message());
    Duration pause = retryDelay();
    return switch (code) {
      case UNAVAILABLE -> new Answer.Retry(problem, pause, false);
      case CANCELLED, DEADLINE_EXCEEDED, ABORTED, OUT_OF_RANGE, DATA_LOSS ->
          new Answer.Retry(problem, pause, true);
      // Without a delay it is the limit on a message's size, which a retry would meet again.
      case RESOURCE_EXHAUSTED ->
          pause == null ? new Answer.Refused(problem) : new Answer.Retry(problem, pause, false);
      case UNKNOWN, INTERNAL -> new Answer.Unknown(problem);
      case UNAUTHENTICATED -> new Answer.Refused(problem + "; see --auth-env");
      default -> new Answer.Refused(problem);
    };
  }

  /** A proxy has answered in the server's place. */
  private Answer withoutStatus() {
    int status = headers.getInt(Http2Headers.PseudoHeaderName.STATUS.value(), 200);
    return status == 200
        ? ExportResponse.UNREADABLE
        : OtlpOverHttp.refusal(status, "it answered HTTP " + status + " to a gRPC call", null);
  }

  /** A server may compress its answer as the request was. */
  private Answer success() {
    byte[] bytes = data.toByteArray();
    int prefix = GrpcSocket.PREFIX_BYTES;
    if (bytes.length < prefix) {
      return ExportResponse.UNREADABLE;
    }
    InputStream message = new ByteArrayInputStream(bytes, prefix, bytes.length - prefix);
    try (InputStream plain = bytes[0] == 0 ? message : decompress(message)) {
      return ExportResponse.judge(plain.readNBytes(MAX_BYTES), quotes);
    } catch (IOException e) {
      return ExportResponse.UNREADABLE;
    }
  }

  private InputStream decompress(InputStream message) throws IOException {
    return text("grpc-encoding").equals("zstd")
        ? ZstdReader.open(message)
        : new GZIPInputStream(message);
  }

  /** It is percent-encoded, and a plus sign stands for itself. */
  private String message() {
    String encoded = text("grpc-message");
    try {
      return URLDecoder.decode(encoded.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return encoded;
    }
  }

  private @Nullable Duration retryDelay() {
    try {
      byte[] details = Base64.getDecoder().decode(text("grpc-status-details-bin"));
      for (Any detail : Status.parseFrom(details).getDetailsList()) {
        if (detail.is(RetryInfo.class)) {
          var delay = detail.unpack(RetryInfo.class).getRetryDelay();
          Duration pause = Duration.ofSeconds(delay.getSeconds(), delay.getNanos());
          return pause.isNegative() ? Duration.ZERO : pause;
        }
      }
      return null;
    } catch (IOException | IllegalArgumentException | ArithmeticException e) {
      return null;
    }
  }

  private String text(String name) {
    return Objects.toString(headers.get(name), "");
  }

  /** Keeps zstd's classes from loading in a run without them. */
  private static final class ZstdReader {
    static InputStream open(InputStream packed) throws IOException {
      return new ZstdInputStreamNoFinalizer(packed);
    }
  }
}
