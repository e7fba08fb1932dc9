package io.loadctl.protocols.forward;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;
import org.msgpack.core.MessageFormat;
import org.msgpack.core.MessageInsufficientBufferException;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessagePackException;
import org.msgpack.core.MessageSizeException;
import org.msgpack.core.MessageUnpacker;
import org.msgpack.value.ValueType;

/**
 * The server's side of Fluent Forward. A request is one MessagePack array, which does not begin
 * with its size, so this class finds where it ends, and looks at each byte once in doing so.
 */
final class ForwardDecoder implements Decoder {
  private final BufferBudget budget;
  private final BoundedBytes input;
  private final BoundedBytes answers;

  /** Where the next value's header is. After a long string's header, that is still to come. */
  private int scanned;

  /** Values that the present request still lacks, at any depth. */
  private long missing;

  ForwardDecoder(BufferBudget budget) {
    this.budget = budget;
    this.input = new BoundedBytes(budget, RequestRefusal.MAX_BODY_BYTES + Decoder.READ_BYTES);
    this.answers = new BoundedBytes(budget);
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws RequestRefusal {
    input.write(bytes, 0, size);
    int start = 0;
    try (PendingRecords records = new PendingRecords(budget)) {
      while (start < input.size() && isWhole(start)) {
        new ForwardRequest(input.array(), start, scanned, records).read(budget, answers);
        records.deliver(out);
        start = scanned;
      }
    } catch (RequestRefusal refusal) {
      throw refusal;
    } catch (MessageSizeException huge) {
      throw RequestRefusal.tooLarge();
    } catch (IOException | MessagePackException malformed) {
      throw RequestRefusal.malformed("it does not speak the Forward protocol");
    }
    input.removeFirst(start);
    scanned -= start;
  }

  private boolean isWhole(int start) throws IOException {
    if (scanned == start) {
      missing = 1;
    }
    int base = Math.min(scanned, input.size());
    try (MessageUnpacker in =
        MessagePack.newDefaultUnpacker(input.array(), base, input.size() - base)) {
      while (missing > 0 && scanned < input.size()) {
        if (scanned == start && !mayBeginRequest(in.getNextFormat())) {
          throw new IOException("neither a request nor a heartbeat");
        }
        int payload = readHeader(in);
        long end = base + in.getTotalReadBytes() + payload;
        if (end - start + missing > RequestRefusal.MAX_BODY_BYTES) {
          throw RequestRefusal.tooLarge();
        }
        scanned = (int) end;
        if (payload > 0 && scanned < input.size()) {
          in.readPayloadAsReference(payload);
        }
      }
    } catch (MessageInsufficientBufferException withinHeader) {
      return false;
    }
    return missing == 0 && scanned <= input.size();
  }

  private static boolean mayBeginRequest(MessageFormat format) {
    return format == MessageFormat.NIL || format.getValueType() == ValueType.ARRAY;
  }

  /** Returns how many bytes of the value follow its header. */
  private int readHeader(MessageUnpacker in) throws IOException {
    int payload = 0;
    long children = 0;
    switch (in.getNextFormat().getValueType()) {
      case ARRAY -> children = in.unpackArrayHeader();
      case MAP -> children = 2L * in.unpackMapHeader();
      case STRING -> payload = in.unpackRawStringHeader();
      case BINARY -> payload = in.unpackBinaryHeader();
      case EXTENSION -> payload = in.unpackExtensionTypeHeader().getLength();
      default -> in.skipValue();
    }
    missing += children - 1;
    return payload;
  }

  @Override
  public byte[] takeAnswers() {
    return answers.take();
  }

  /** Half a request was never acknowledged, and a real server would drop it too. */
  @Override
  public void finish(Messages out) {
    input.close();
    answers.close();
  }
}
