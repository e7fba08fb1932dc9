package io.loadctl.observer.sink;

import io.loadctl.observer.Intake;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.PendingRecords;
import io.netty.buffer.ByteBuf;

/** What the connections of one thread share. */
final class ReadBuffer {

  final Intake intake;
  final byte[] bytes = new byte[Decoder.READ_BYTES];

  ReadBuffer(Intake intake) {
    this.intake = intake;
  }

  /** Moves the buffer's next bytes to {@link #bytes}, and returns how many. */
  int take(ByteBuf buffer) {
    int size = Math.min(buffer.readableBytes(), Decoder.READ_BYTES);
    buffer.readBytes(bytes, 0, size);
    return size;
  }

  /** Counts the records of a request that had this many bytes. */
  void deliver(PendingRecords records, int requestBytes) {
    intake.begin();
    try {
      records.deliver(intake);
    } finally {
      intake.end(requestBytes);
    }
  }
}
