package io.loadctl.protocols.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.Quotes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import org.jspecify.annotations.Nullable;

/** A response, and the words for it in a report. */
public final class HttpReply {
  private static final int MAX_BODY_BYTES = 64 << 10;

  private final int status;
  private final HttpHeaders headers;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream(0);
  private final Quotes quotes;

  /** Loaded only when it is needed. */
  private static final class JsonReader {
    static final ObjectReader READER = new ObjectMapper().reader();
  }

  public HttpReply(int status, HttpHeaders headers, Quotes quotes) {
    this.status = status;
    this.headers = headers;
    this.quotes = quotes;
  }

  public int status() {
    return status;
  }

  public boolean isSuccess() {
    return status / 100 == 2;
  }

  /** Whether the Content-Type has this word in it, such as {@code json}. */
  public boolean hasType(String word) {
    return headers.get("Content-Type", "").contains(word);
  }

  /** The body, or the first 64 KiB of a longer one. */
  public byte[] body() {
    return body.toByteArray();
  }

  public String text() {
    return body.toString(UTF_8);
  }

  /** The body as JSON; a missing node where it is none. */
  public JsonNode json() {
    try {
      return JsonReader.READER.readTree(text());
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }

  public Quotes quotes() {
    return quotes;
  }

  /** The status, with the server's own reason if it gave one. */
  public String problem(String reason) {
    String problem = quotes.quote("it answered HTTP " + HttpResponseStatus.valueOf(status), reason);
    return status == 401 ? problem + "; see --auth-env" : problem;
  }

  /** Sends the records again, after the pause that a Retry-After header asks for. */
  public Answer.Retry retry(String problem, boolean mayHaveStored) {
    return new Answer.Retry(problem, retryAfter(), mayHaveStored);
  }

  void append(ByteBuf content) {
    int kept = Math.min(content.readableBytes(), MAX_BODY_BYTES - body.size());
    body.writeBytes(ByteBufUtil.getBytes(content, content.readerIndex(), kept));
  }

  /** What Retry-After asks for. A date counts from the server's own clock, where it shows that. */
  public @Nullable Duration retryAfter() {
    String asked = headers.get("Retry-After", "").strip();
    if (asked.matches("\\d{1,9}")) {
      return Duration.ofSeconds(Long.parseLong(asked));
    }
    Instant then = date(asked);
    if (then == null) {
      return null;
    }
    Instant now = date(headers.get("Date", ""));
    Duration pause = Duration.between(now == null ? Instant.now() : now, then);
    return pause.isNegative() ? Duration.ZERO : pause;
  }

  // Netty's parser of HTTP's three forms of date returns the old class.
  @SuppressWarnings("JavaUtilDate")
  private static @Nullable Instant date(String text) {
    Date date = DateFormatter.parseHttpDate(text);
    return date == null ? null : date.toInstant();
  }

  /**
   * What a status means where no protocol says more. Only 429 and 503 say that nothing was stored
   * and that a retry may help. Any other 5xx can come after the request was stored, as when a
   * gateway stops waiting.
   */
  public Answer plainRefusal(int refused, String problem) {
    if (refused == 429 || refused == 503) {
      return retry(problem, false);
    }
    return refused >= 500 ? new Answer.Unknown(problem) : new Answer.Refused(problem);
  }
}
