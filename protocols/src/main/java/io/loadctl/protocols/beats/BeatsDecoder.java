package io.loadctl.protocols.beats;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * The server's side of Beats (Lumberjack version 2). A window's events count when the last of them
 * has come, and one ACK then covers them all.
 */
final class BeatsDecoder implements Decoder {
  private static final byte VERSION = '2';

  // A frame begins with the version, its type and a number. An event then has its length.
  private static final int HEADER = 6;
  private static final int EVENT_HEADER = 10;

  private final BufferBudget budget;
  private final BoundedBytes input;
  private final BoundedBytes answers;
  private final PendingRecords records;
  private long windowSize = 1;
  private long events;
  private boolean hasText;

  BeatsDecoder(BufferBudget budget) {
    this.budget = budget;
    this.input = new BoundedBytes(budget, RequestRefusal.MAX_BODY_BYTES + Decoder.READ_BYTES);
    this.answers = new BoundedBytes(budget);
    this.records = new PendingRecords(budget);
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws RequestRefusal {
    input.write(bytes, 0, size);
    input.removeFirst(frames(input, true, out));
  }

  /** Reads the frames that are whole, and returns where the rest begins. */
  private int frames(BoundedBytes source, boolean outermost, Messages out) throws RequestRefusal {
    ByteBuffer in = ByteBuffer.wrap(source.array(), 0, source.size());
    int at = 0;
    for (int end = frameEnd(in, at); end <= in.limit(); end = frameEnd(in, at)) {
      switch (in.get(at + 1)) {
        case 'W' -> window(Integer.toUnsignedLong(in.getInt(at + 2)));
        case 'J' -> event(in.getInt(at + 2), in.array(), at + EVENT_HEADER, end, out);
        default -> {
          if (!outermost) {
            throw RequestRefusal.malformed("a compressed Beats frame holds another");
          }
          compressed(in.array(), at + HEADER, end, out);
        }
      }
      at = end;
    }
    return at;
  }

  /** Lies beyond the input's limit while the frame is not whole. */
  private static int frameEnd(ByteBuffer in, int at) throws RequestRefusal {
    int available = in.limit() - at;
    if (available > 0 && in.get(at) != VERSION) {
      throw RequestRefusal.malformed("it does not speak version 2 of the Beats protocol");
    }
    if (available < HEADER) {
      return at + HEADER;
    }
    return switch (in.get(at + 1)) {
      case 'W' -> at + HEADER;
      case 'C' -> at + HEADER + length(in, at + 2);
      case 'J' -> at + EVENT_HEADER + (available < EVENT_HEADER ? 0 : length(in, at + HEADER));
      default -> throw RequestRefusal.malformed("a Beats frame has an unknown type");
    };
  }

  private static int length(ByteBuffer in, int at) throws RequestRefusal {
    int length = in.getInt(at);
    if (length < 0 || length > RequestRefusal.MAX_BODY_BYTES) {
      throw RequestRefusal.tooLarge();
    }
    return length;
  }

  private void window(long size) throws RequestRefusal {
    if (events > 0) {
      throw RequestRefusal.malformed("a Beats window has fewer events than it says");
    }
    windowSize = size;
    if (size == 0) {
      acknowledge(0);
    }
  }

  private void acknowledge(int sequence) throws RequestRefusal {
    int at = answers.extend(HEADER);
    ByteBuffer.wrap(answers.array(), at, HEADER).put(VERSION).put((byte) 'A').putInt(sequence);
  }

  private void compressed(byte[] bytes, int from, int to, Messages out) throws RequestRefusal {
    try (BoundedBytes plain = new BoundedBytes(budget)) {
      Decompression.decode("zlib", bytes, from, to - from, plain);
      if (frames(plain, false, out) < plain.size()) {
        throw RequestRefusal.malformed("a compressed Beats frame ends within an event");
      }
    }
  }

  private void event(int sequence, byte[] bytes, int from, int to, Messages out)
      throws RequestRefusal {
    hasText = false;
    if (JsonBody.read(bytes, from, to, this::members) != 1) {
      throw RequestRefusal.malformed("a Beats event is not one JSON object");
    }
    if (hasText) {
      records.endRecord();
    } else {
      records.unparsed(bytes, from, to);
    }
    if (++events >= windowSize) {
      events = 0;
      acknowledge(sequence);
      records.deliver(out);
    }
  }

  private void members(JsonBody in) throws IOException {
    in.members(
        name -> {
          if (name.equals("message") && in.isString()) {
            hasText = true;
            in.textInto(records);
          } else {
            in.fieldsInto(records);
          }
        });
  }

  @Override
  public byte[] takeAnswers() {
    return answers.take();
  }

  /** Half a window was never acknowledged, so its sender will send it again. */
  @Override
  public void finish(Messages out) {
    input.close();
    answers.close();
    records.close();
  }
}
