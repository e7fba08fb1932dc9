package io.loadctl.protocols.receiver;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import java.io.IOException;

/**
 * Walks a protobuf message without building it. Only fields with a length are of interest: strings,
 * bytes and nested messages.
 */
public final class ProtobufBody {
  private final byte[] bytes;
  private final int start;
  private final CodedInputStream in;

  /** Reads the outermost message. */
  @FunctionalInterface
  public interface MessageStep {
    void read(ProtobufBody message) throws IOException;
  }

  private ProtobufBody(byte[] bytes, int from, int length) {
    this.bytes = bytes;
    this.start = from;
    this.in = CodedInputStream.newInstance(bytes, from, length);
  }

  public static void read(byte[] bytes, int from, int length, MessageStep step)
      throws RequestRefusal {
    try {
      step.read(new ProtobufBody(bytes, from, length));
    } catch (RequestRefusal refusal) {
      throw refusal;
    } catch (IOException malformed) {
      throw RequestRefusal.malformed("a body is not valid protobuf");
    }
  }

  /**
   * The number of the message's next field that has a length, or 0 at its end. The caller must then
   * enter, skip or take that field.
   */
  public int nextField() throws IOException {
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      if (WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
        return WireFormat.getTagFieldNumber(tag);
      }
      if (!in.skipField(tag)) {
        throw new IOException("a group ends that did not begin");
      }
    }
    return 0;
  }

  /** Skips to the next field of this number, and returns false if there is none. */
  public boolean find(int number) throws IOException {
    for (int field = nextField(); field != 0; field = nextField()) {
      if (field == number) {
        return true;
      }
      skip();
    }
    return false;
  }

  /** Goes into a nested message. Give the result to {@link #leave} at its end. */
  public int enter() throws IOException {
    return in.pushLimit(in.readRawVarint32());
  }

  public void leave(int outerLimit) {
    in.popLimit(outerLimit);
  }

  public void skip() throws IOException {
    in.skipRawBytes(in.readRawVarint32());
  }

  public void textInto(PendingRecords records) throws IOException {
    int length = in.readRawVarint32();
    records.text(bytes, pass(length), length);
  }

  public void fieldInto(PendingRecords records) throws IOException {
    int length = in.readRawVarint32();
    records.field(bytes, pass(length), length);
  }

  /** Returns where the skipped bytes begin. */
  private int pass(int length) throws IOException {
    int from = start + in.getTotalBytesRead();
    in.skipRawBytes(length);
    return from;
  }
}
