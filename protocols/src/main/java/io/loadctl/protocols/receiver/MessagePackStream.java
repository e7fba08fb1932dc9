package io.loadctl.protocols.receiver;

import java.io.IOException;
import java.util.function.Predicate;
import org.msgpack.core.MessageFormat;
import org.msgpack.core.MessageInsufficientBufferException;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessagePackException;
import org.msgpack.core.MessageSizeException;
import org.msgpack.core.MessageUnpacker;

/**
 * A connection's MessagePack values. A value does not begin with its size, so this class finds
 * where each ends, and looks at each byte once in doing so.
 */
public final class MessagePackStream implements Decoder {
  private final BufferBudget budget;
  private final Predicate<MessageFormat> mayBegin;
  private final ValueReader reader;
  private final String ifMalformed;
  private final BoundedBytes input;

  /** Where the next value's header is. After a long string's header, that is still to come. */
  private int scanned;

  /** Values that the present one still lacks, at any depth. */
  private long missing;

  /** Finds the records in the whole value in {@code [from, to)}. */
  public interface ValueReader {
    void read(byte[] bytes, int from, int to, PendingRecords records) throws IOException;
  }

  /** A value whose format fails {@code mayBegin} is refused at once, before its end has come. */
  public MessagePackStream(
      BufferBudget budget,
      Predicate<MessageFormat> mayBegin,
      ValueReader reader,
      String ifMalformed) {
    this.budget = budget;
    this.mayBegin = mayBegin;
    this.reader = reader;
    this.ifMalformed = ifMalformed;
    this.input = new BoundedBytes(budget, RequestRefusal.MAX_BODY_BYTES + Decoder.READ_BYTES);
  }

  /** Bare records, as Fluent Bit's {@code tcp} output sends them. */
  public static MessagePackStream ofRecords(BufferBudget budget) {
    return new MessagePackStream(
        budget,
        format -> format.getValueType().isMapType() || format.getValueType().isArrayType(),
        MessagePackBody::read,
        "it begins as MessagePack, but is not valid");
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws RequestRefusal {
    input.write(bytes, 0, size);
    int start = 0;
    try (PendingRecords records = new PendingRecords(budget)) {
      while (start < input.size() && isWhole(start)) {
        reader.read(input.array(), start, scanned, records);
        records.deliver(out);
        start = scanned;
      }
    } catch (RequestRefusal refusal) {
      throw refusal;
    } catch (MessageSizeException huge) {
      throw RequestRefusal.tooLarge();
    } catch (IOException | MessagePackException malformed) {
      throw RequestRefusal.malformed(ifMalformed);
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
        if (scanned == start && !mayBegin.test(in.getNextFormat())) {
          throw new IOException(ifMalformed);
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

  /** A real server would drop half a value too. */
  @Override
  public void finish(Messages out) {
    input.close();
  }
}
