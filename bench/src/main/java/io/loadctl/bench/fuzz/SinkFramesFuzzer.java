package io.loadctl.bench.fuzz;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.DatagramDecoder;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.targets.Target;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Whatever comes to a sink is split or refused, and frames alike however TCP cuts them into pieces.
 */
public final class SinkFramesFuzzer implements Messages {
  private static final BufferBudget BUDGET = new BufferBudget(256 << 20);

  private final StampScanner stamp = new StampScanner();
  private final List<ByteBuffer> received = new ArrayList<>();

  private SinkFramesFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    int piece = 1 + input.length % 7;
    for (int size : new int[] {input.length, piece}) {
      if (split(decoder("tcp"), input, size).stream().mapToInt(ByteBuffer::remaining).sum()
          > input.length) {
        throw new AssertionError("more came out than went in");
      }
    }
    for (String scheme : List.of("relp", "forward", "beats")) {
      if (!split(decoder(scheme), input, input.length)
          .equals(split(decoder(scheme), input, piece))) {
        throw new AssertionError(scheme + " reads otherwise in pieces of " + piece);
      }
    }
    if (BUDGET.usedBytes() != 0) {
      throw new AssertionError("memory was not given back");
    }
    DatagramDecoder datagrams = ((Reception.Datagrams) reception("udp")).decoder().get();
    for (int from : new int[] {0, input.length / 2}) {
      datagrams.decode(
          Arrays.copyOfRange(input, from, input.length),
          input.length - from,
          new SinkFramesFuzzer());
    }
  }

  private static Reception reception(String scheme) {
    Target address = Target.parse(scheme + "://localhost");
    return ((ReceivingProtocol) address.protocol()).receiver(address, BUDGET);
  }

  private static Decoder decoder(String scheme) {
    Reception reception = reception(scheme);
    return reception instanceof Reception.RefusableBytes refusable
        ? refusable.decoder().apply(() -> 0)
        : ((Reception.Bytes) reception).decoder().get();
  }

  private static List<ByteBuffer> split(Decoder decoder, byte[] input, int piece) {
    SinkFramesFuzzer out = new SinkFramesFuzzer();
    try {
      for (int at = 0; at < input.length; at += piece) {
        int end = Math.min(at + piece, input.length);
        decoder.decode(Arrays.copyOfRange(input, at, end), end - at, out);
      }
    } catch (ProtocolException refused) {
      out.received.add(ByteBuffer.allocate(0));
    }
    out.received.add(ByteBuffer.wrap(decoder.takeAnswers()));
    decoder.finish(out);
    return out.received;
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    Objects.checkFromToIndex(from, to, bytes.length);
    if (stamp.scan(bytes, from, to) && !stamp.intact(bytes, from)) {
      Objects.checkIndex(stamp.start(), to);
    }
    received.add(ByteBuffer.wrap(Arrays.copyOfRange(bytes, from, to)));
  }
}
