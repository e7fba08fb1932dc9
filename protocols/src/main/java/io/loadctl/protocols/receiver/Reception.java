package io.loadctl.protocols.receiver;

import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/**
 * How a sink reads a protocol. The sink has the sockets, and speaks TLS, HTTP/1 and HTTP/2 itself.
 */
public sealed interface Reception {
  /** Why a sink refuses a request when a drill tells it to. */
  String FAULT_REASON = "refused on purpose by --sink-fault";

  /** A connection's bytes, for a protocol that has no way to refuse a message. */
  record Bytes(Supplier<Decoder> decoder) implements Reception {}

  /**
   * The same where it has one. The decoder is given the status to refuse with, which is usually 0.
   */
  record RefusableBytes(Function<IntSupplier, Decoder> decoder) implements Reception {}

  record Datagrams(Supplier<DatagramDecoder> decoder) implements Reception {}

  record HttpRequests(IngestApi api) implements Reception {}

  /** The calls of one unary gRPC method, whose answer is an empty message. */
  record GrpcCalls(String path, String served, MessageReader reader) implements Reception {}

  /** Finds the records in one gRPC message. */
  interface MessageReader {
    void read(byte[] bytes, int from, int length, PendingRecords records) throws RequestRefusal;
  }
}
