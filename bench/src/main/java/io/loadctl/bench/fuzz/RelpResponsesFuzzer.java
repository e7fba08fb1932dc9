package io.loadctl.bench.fuzz;

import io.loadctl.protocols.relp.RelpResponses;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;

/** Whatever a RELP server sends is parsed or refused, and alike however TCP cuts it into pieces. */
public final class RelpResponsesFuzzer implements RelpResponses.Listener {
  private final RelpResponses parser = new RelpResponses(this);
  private final List<String> received = new ArrayList<>();

  private RelpResponsesFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    List<String> whole = new RelpResponsesFuzzer().parse(input, input.length);
    List<String> pieces = new RelpResponsesFuzzer().parse(input, 1 + input.length % 5);
    if (!whole.equals(pieces)) {
      throw new AssertionError(whole + " as a whole, but in pieces " + pieces);
    }
  }

  private List<String> parse(byte[] input, int piece) {
    ByteBuf bytes = Unpooled.wrappedBuffer(input);
    try {
      while (bytes.isReadable()) {
        parser.read(bytes.readSlice(Math.min(piece, bytes.readableBytes())));
      }
    } catch (ProtocolException refused) {
      received.add("refused");
    }
    return received;
  }

  @Override
  public void answered(int transaction, int status) {
    String text = parser.text();
    if (transaction < 0
        || status < 0
        || status > 999
        || text.chars().anyMatch(Character::isISOControl)) {
      throw new AssertionError("out of range: " + transaction + " " + status + " " + text);
    }
    received.add(transaction + " " + status + " " + text);
  }

  @Override
  public void serverCloses() {
    received.add("closes");
  }
}
