package io.loadctl.protocols.receiver;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The records of one request. They wait here until all of it has been read, because a request that
 * is refused must not count: its sender may send it again.
 */
public final class PendingRecords implements AutoCloseable {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());
  private static final int ENTRY_BYTES = 2 * Integer.BYTES;
  private static final int UNPARSED = -1;

  private final BoundedBytes texts;
  private final BoundedBytes fields;

  /** For each record, where its text and its fields end. */
  private final BoundedBytes ends;

  private int endedFields;

  public PendingRecords(BufferBudget budget) {
    texts = new BoundedBytes(budget);
    fields = new BoundedBytes(budget);
    ends = new BoundedBytes(budget);
  }

  /** Saves the copies of growing step by step, where the size of the body is known. */
  public void expect(int bodyBytes) throws RequestRefusal {
    texts.expect(bodyBytes);
  }

  /** Adds to the text of the record that is being read. */
  public void text(byte[] bytes, int from, int length) throws RequestRefusal {
    texts.write(bytes, from, length);
  }

  /** Adds one other value of the record that is being read. */
  public void field(byte[] bytes, int from, int length) throws RequestRefusal {
    fields.write(bytes, from, length);
    fields.write('\n');
  }

  public void endRecord() throws RequestRefusal {
    end(fields.size());
    endedFields = fields.size();
  }

  /** Adds a whole record as it was sent, in place of any fields that were read from it. */
  public void unparsed(byte[] bytes, int from, int to) throws RequestRefusal {
    fields.truncate(endedFields);
    text(bytes, from, to - from);
    end(UNPARSED);
  }

  /** Adds each line that is not empty. */
  public void lines(byte[] bytes, int size) throws RequestRefusal {
    expect(size);
    for (int from = 0; from < size; ) {
      int end = Lines.lineFeed(bytes, from, size);
      int textEnd = end > from && bytes[end - 1] == '\r' ? end - 1 : end;
      if (textEnd > from) {
        unparsed(bytes, from, textEnd);
      }
      from = end + 1;
    }
  }

  private void end(int fieldsEnd) throws RequestRefusal {
    int at = ends.extend(ENTRY_BYTES);
    INTS.set(ends.array(), at, texts.size());
    INTS.set(ends.array(), at + Integer.BYTES, fieldsEnd);
  }

  /** Passes on the records that were ended, and forgets all. */
  public void deliver(Messages out) {
    int text = 0;
    int field = 0;
    for (int at = 0; at < ends.size(); at += ENTRY_BYTES) {
      int textEnd = (int) INTS.get(ends.array(), at);
      int fieldsEnd = (int) INTS.get(ends.array(), at + Integer.BYTES);
      if (fieldsEnd == UNPARSED) {
        out.accept(texts.array(), text, textEnd);
      } else {
        // The fields before these have been passed on, so their room is free.
        System.arraycopy(fields.array(), field, fields.array(), 0, fieldsEnd - field);
        out.acceptRecord(texts.array(), text, textEnd, fields.array(), fieldsEnd - field);
        field = fieldsEnd;
      }
      text = textEnd;
    }
    close();
  }

  /** Forgets all. It can be used again. */
  @Override
  public void close() {
    texts.close();
    fields.close();
    ends.close();
    endedFields = 0;
  }
}
