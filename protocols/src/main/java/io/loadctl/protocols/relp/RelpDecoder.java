package io.loadctl.protocols.relp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.protocols.receiver.Carry;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.receiver.StreamFraming;
import java.net.ProtocolException;
import java.util.function.IntSupplier;

/** The server's side of RELP, whose frames are {@code TXNR SP COMMAND SP DATALEN [SP DATA] LF}. */
final class RelpDecoder implements Decoder {
  private static final int MAX_DIGITS = 9;
  private static final int MAX_COMMAND = 32;
  private static final int IDLE_ANSWER_BYTES = 1 << 14;
  private static final String OFFERS =
      "200 OK\nrelp_version=0\nrelp_software=loadctl\ncommands=syslog";

  private enum Field {
    NUMBER,
    COMMAND,
    LENGTH,
    DATA,
    TRAILER
  }

  private final IntSupplier faultStatus;
  private final Carry carry = new Carry();
  private final StringBuilder command = new StringBuilder();
  private final StringBuilder answers = new StringBuilder();
  private Field field = Field.NUMBER;
  private int transaction;
  private int length;
  private int digits;
  private boolean open;
  private boolean closed;

  /** The code with which the present frame is refused on purpose, or 0. */
  private int refusal;

  /** While {@code faultStatus} is not 0, messages are refused with that code. */
  RelpDecoder(IntSupplier faultStatus) {
    this.faultStatus = faultStatus;
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws ProtocolException {
    int at = 0;
    while (at < size && !closed) {
      switch (field) {
        case NUMBER -> number(bytes[at++]);
        case COMMAND -> command(bytes[at++]);
        case LENGTH -> length(bytes[at++]);
        case DATA -> at = data(bytes, at, size, out);
        case TRAILER -> trailer(bytes[at++]);
      }
    }
  }

  private void number(byte b) throws ProtocolException {
    if (b == ' ' && digits > 0) {
      digits = 0;
      field = Field.COMMAND;
    } else {
      transaction = withDigit(transaction, b, "transaction number");
    }
  }

  private void command(byte b) throws ProtocolException {
    if (b == ' ' && !command.isEmpty()) {
      field = Field.LENGTH;
      refusal = faultStatus.getAsInt();
    } else if (Character.isLetter(b) && command.length() < MAX_COMMAND) {
      command.append((char) b);
    } else {
      throw new ProtocolException("a RELP frame has no command");
    }
  }

  private void length(byte b) throws ProtocolException {
    if (digits > 0 && b == '\n' && length == 0) {
      trailer(b);
    } else if (digits > 0 && b == ' ') {
      field = length == 0 ? Field.TRAILER : Field.DATA;
    } else {
      length = withDigit(length, b, "length");
    }
  }

  private int withDigit(int number, byte b, String what) throws ProtocolException {
    if (!StreamFraming.isDigit(b) || ++digits > MAX_DIGITS) {
      throw new ProtocolException("a RELP frame has no " + what);
    }
    return number * 10 + b - '0';
  }

  private int data(byte[] bytes, int from, int size, Messages out) {
    int taken = Math.min(length, size - from);
    length -= taken;
    if (open && refusal == 0 && is("syslog")) {
      if (length == 0) {
        carry.complete(bytes, from, from + taken, out);
      } else {
        carry.append(bytes, from, size);
      }
    }
    field = length == 0 ? Field.TRAILER : Field.DATA;
    return from + taken;
  }

  private void trailer(byte b) throws ProtocolException {
    if (b != '\n') {
      throw new ProtocolException("a RELP frame is longer than it says");
    }
    if (is("open")) {
      open = true;
      answer(OFFERS);
    } else if (is("close")) {
      closed = true;
      answers.append(transaction).append(" rsp 0\n0 serverclose 0\n");
    } else if (is("syslog") && refusal != 0) {
      answer(refusal + " " + Reception.FAULT_REASON);
    } else if (is("syslog")) {
      answer(open ? "200 OK" : "500 no session is open");
    } else {
      answer("500 unknown command");
    }
    command.setLength(0);
    transaction = 0;
    digits = 0;
    field = Field.NUMBER;
  }

  private boolean is(String name) {
    return name.contentEquals(command);
  }

  private void answer(String text) {
    answers.append(transaction).append(" rsp ").append(text.length()).append(' ');
    answers.append(text).append('\n');
  }

  @Override
  public byte[] takeAnswers() {
    byte[] bytes = answers.toString().getBytes(US_ASCII);
    answers.setLength(0);
    if (answers.capacity() > IDLE_ANSWER_BYTES) {
      answers.trimToSize();
    }
    return bytes;
  }

  @Override
  public int heldBytes() {
    return carry.capacity() + answers.capacity();
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  /** Half a frame was never acknowledged, so its sender will send it again. */
  @Override
  public void finish(Messages out) {
    carry.clear();
  }
}
