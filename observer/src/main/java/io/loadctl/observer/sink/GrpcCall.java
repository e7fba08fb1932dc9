package io.loadctl.observer.sink;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.netty.buffer.ByteBuf;

/** The one message of a unary gRPC call: a flag for compression, a length, and that many bytes. */
final class GrpcCall implements AutoCloseable {
  static final int PREFIX_BYTES = 5;

  private final BufferBudget budget;
  private final String encoding;
  private final BoundedBytes message;
  private int prefixBytes;
  private boolean compressed;
  private long length;

  GrpcCall(BufferBudget budget, String encoding) {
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
  void deliver(Reception.MessageReader reader, ReadBuffer readBuffer) throws RequestRefusal {
    if (prefixBytes < PREFIX_BYTES || message.size() < length) {
      throw RequestRefusal.malformed("a gRPC message is cut off");
    }
    try (PendingRecords records = new PendingRecords(budget);
        BoundedBytes plain = new BoundedBytes(budget)) {
      if (compressed) {
        Decompression.decode(encoding, message.array(), 0, message.size(), plain);
      }
      BoundedBytes request = compressed ? plain : message;
      reader.read(request.array(), 0, request.size(), records);
      readBuffer.deliver(records, PREFIX_BYTES + message.size());
    }
  }

  @Override
  public void close() {
    message.close();
  }
}
