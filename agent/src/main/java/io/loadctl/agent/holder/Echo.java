package io.loadctl.agent.holder;

import io.loadctl.agent.transport.Batch;
import io.loadctl.traffic.format.Framing;
import java.io.PrintStream;
import java.nio.ByteBuffer;

/** Copies messages to a stream, one to a line whatever their framing, as syslog(3)'s LOG_PERROR. */
final class Echo {
  private final Framing framing;
  private final PrintStream out;
  private byte[] lines = new byte[0];

  Echo(Framing framing, PrintStream out) {
    this.framing = framing;
    this.out = out;
  }

  void copy(Batch batch) {
    ByteBuffer bytes = batch.bytes();
    if (lines.length < bytes.position() + batch.count()) {
      lines = new byte[bytes.capacity() + batch.count()];
    }
    int length = 0;
    for (int i = 0; i < batch.count(); i++) {
      int start = batch.start(i);
      int end = batch.end(i);
      switch (framing) {
        case LF, NUL -> end--;
        case CRLF -> end -= 2;
        case OCTET -> {
          do {
            start++;
          } while (bytes.get(start - 1) != ' ');
        }
        case NONE -> {}
      }
      bytes.get(start, lines, length, end - start);
      length += end - start;
      lines[length++] = '\n';
    }
    out.write(lines, 0, length);
  }
}
