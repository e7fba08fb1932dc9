package io.loadctl.agent.delivery.sink;

import io.loadctl.agent.delivery.sink.api.OtlpRecords;
import io.loadctl.agent.delivery.sink.body.BoundedBytes;
import io.loadctl.agent.delivery.sink.body.BufferBudget;
import io.loadctl.agent.delivery.sink.body.Decompression;
import io.loadctl.agent.delivery.sink.body.PendingRecords;
import io.loadctl.agent.delivery.sink.body.RequestRefusal;
import io.netty.buffer.ByteBuf;

/** The one message of a unary gRPC call: a flag for compression, a length, and that many bytes. */
final class GrpcExportCall implements AutoCloseable {
  static final int PREFIX_BYTES = 5;

  private final BufferBudget budget;
  private final String encoding;
  private final BoundedBytes message;
  private int prefixBytes;
  private boolean compressed;
  private long length;

  GrpcExportCall(BufferBudget budget, String encoding) {
    this.budget = budget;
    this.encoding = encoding;
    this.message = new BoundedBytes(budget);
  }

  void append(ByteBuf data) throws RequestRefusal {
    for (; prefixBytes < PREFIX_BYTES && data.isReadable(); prefixBytes++) {
      if (prefixBytes == 0) {
        compressed = data.readBoolean();
      } else {
        length = length << 8 | data.readUnsignedByte();
      }
    }
    if (length > RequestRefusal.MAX_BODY_BYTES) {
      throw RequestRefusal.tooLarge();
    }
    if (message.size() + data.readableBytes() > length) {
      throw RequestRefusal.malformed("a gRPC call has more than one message");
    }
    int at = message.extend(data.readableBytes());
    data.readBytes(message.array(), at, data.readableBytes());
  }

  /** Counts the records, once the client has sent all. */
  void deliver(ReadBuffer readBuffer) throws RequestRefusal {
    if (prefixBytes < PREFIX_BYTES || message.size() < length) {
      throw RequestRefusal.malformed("a gRPC message is cut off");
    }
    try (PendingRecords records = new PendingRecords(budget);
        BoundedBytes plain = new BoundedBytes(budget)) {
      if (compressed) {
        Decompression.decode(encoding, message.array(), 0, message.size(), plain);
      }
      BoundedBytes request = compressed ? plain : message;
      OtlpRecords.fromProtobuf(request.array(), 0, request.size(), records);
      readBuffer.deliver(records, PREFIX_BYTES + message.size());
    }
  }

  @Override
  public void close() {
    message.close();
  }
}
