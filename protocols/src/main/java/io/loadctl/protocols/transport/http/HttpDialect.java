package io.loadctl.protocols.transport.http;

import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.FailurePolicy;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.traffic.format.Envelope;
import io.loadctl.traffic.targets.Batching;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/**
 * What a protocol adds to HTTP: the body of a request, and the meaning of a response. Immutable.
 */
public interface HttpDialect {
  String contentType();

  /** What makes messages into the protocol's records, or null if they go as they are. */
  default Envelope.@Nullable Factory envelope() {
    return null;
  }

  /** An encoder for the connection with this number. The usual one puts records end to end. */
  default RequestEncoder encoder(int connection) {
    return (records, body) -> records.copyAll(body);
  }

  /** What a complete response means for a request of so many records. */
  Answer judge(HttpReply reply, int records);

  /** Begins to read a response. Only one that can be very long needs a reader of its own. */
  default ResponseReader reader(HttpReply reply, int records) {
    return new ResponseReader() {
      @Override
      public void read(ByteBuf content) {
        reply.append(content);
      }

      @Override
      public Answer end() {
        return judge(reply, records);
      }
    };
  }

  /** The path and query to request, given those of the URL. */
  default String requestPath(String given) {
    return given;
  }

  /** Changes the headers of all requests, after the user's have been added. */
  default void adjust(HttpHeaders headers) {}

  /** The defaults for this target, given those of the protocol's descriptor. */
  default Batching batching(Batching usual) {
    return usual;
  }

  default FailurePolicy failurePolicy() {
    return FailurePolicy.UNTIL_TARGET_WAIT;
  }

  /** Reads one response's body as it arrives. */
  interface ResponseReader {
    void read(ByteBuf content);

    Answer end();
  }
}
