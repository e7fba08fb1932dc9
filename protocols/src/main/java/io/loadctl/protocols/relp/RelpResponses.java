package io.loadctl.protocols.relp;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.protocols.transport.ServerText;
import io.netty.buffer.ByteBuf;
import java.net.ProtocolException;
import java.util.Arrays;

/**
 * Parses what a RELP server sends, {@code TXNR SP COMMAND SP DATALEN [SP DATA] LF}, in pieces of
 * any size and in fixed memory. It allocates nothing for a frame.
 */
public final class RelpResponses {
  private static final int MAX_DIGITS = 9;
  private static final int MAX_COMMAND = 32;
  private static final int MAX_DATA = 128 * 1024;
  private static final byte[] RESPONSE = {'r', 's', 'p'};
  private static final byte[] SERVER_CLOSE = "serverclose".getBytes(UTF_8);

  /** Hears each whole frame. Hints of unknown kinds are ignored. */
  public interface Listener {
    /** The status is 200 for success, and 0 where the answer has none. */
    void answered(int transaction, int status) throws ProtocolException;

    void serverCloses();
  }

  private enum Field {
    TRANSACTION,
    COMMAND,
    LENGTH,
    DATA,
    TRAILER
  }

  private final Listener listener;
  private final byte[] command = new byte[MAX_COMMAND];
  private final byte[] data = new byte[256];
  private Field field = Field.TRANSACTION;
  private int seen;
  private int transaction;
  private int commandLength;
  private int length;

  public RelpResponses(Listener listener) {
    this.listener = listener;
  }

  /** Consumes all of the buffer. After an exception the parser is of no more use. */
  public void read(ByteBuf in) throws ProtocolException {
    int end = in.writerIndex();
    for (int i = in.readerIndex(); i < end; i++) {
      accept(in.getByte(i));
    }
    in.readerIndex(end);
  }

  /** For a listener: the start of the current answer, with nothing that a terminal would obey. */
  public String text() {
    return ServerText.clean(new String(data, 0, Math.min(length, data.length), UTF_8));
  }

  private void accept(byte next) throws ProtocolException {
    switch (field) {
      case TRANSACTION -> {
        if (next == ' ' && seen > 0) {
          begin(Field.COMMAND);
        } else {
          transaction = withDigit(transaction, next);
        }
      }
      case COMMAND -> {
        if (next == ' ' && seen > 0) {
          commandLength = seen;
          begin(Field.LENGTH);
        } else {
          require(seen < MAX_COMMAND && (next | 0x20) >= 'a' && (next | 0x20) <= 'z');
          command[seen++] = next;
        }
      }
      case LENGTH -> {
        if (next == ' ' && seen > 0) {
          begin(length == 0 ? Field.TRAILER : Field.DATA);
        } else if (next == '\n' && seen > 0 && length == 0) {
          deliver();
        } else {
          length = withDigit(length, next);
          require(length <= MAX_DATA);
        }
      }
      case DATA -> {
        if (seen < data.length) {
          data[seen] = next;
        }
        if (++seen == length) {
          begin(Field.TRAILER);
        }
      }
      case TRAILER -> {
        require(next == '\n');
        deliver();
      }
    }
  }

  private void begin(Field next) {
    field = next;
    seen = 0;
  }

  private int withDigit(int number, byte digit) throws ProtocolException {
    require(isDigit(digit) && ++seen <= MAX_DIGITS);
    return number * 10 + (digit - '0');
  }

  private void deliver() throws ProtocolException {
    if (commandIs(RESPONSE)) {
      boolean hasStatus = length >= 3 && isDigit(data[0]) && isDigit(data[1]) && isDigit(data[2]);
      listener.answered(
          transaction,
          hasStatus ? (data[0] - '0') * 100 + (data[1] - '0') * 10 + (data[2] - '0') : 0);
    } else if (commandIs(SERVER_CLOSE)) {
      listener.serverCloses();
    }
    transaction = 0;
    length = 0;
    begin(Field.TRANSACTION);
  }

  private boolean commandIs(byte[] name) {
    return Arrays.equals(command, 0, commandLength, name, 0, name.length);
  }

  private static boolean isDigit(byte value) {
    return value >= '0' && value <= '9';
  }

  private static void require(boolean condition) throws ProtocolException {
    if (!condition) {
      throw new ProtocolException("its answer is not RELP");
    }
  }
}
