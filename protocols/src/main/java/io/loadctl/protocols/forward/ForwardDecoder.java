package io.loadctl.protocols.forward;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.MessagePackStream;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.RequestRefusal;
import org.msgpack.core.MessageFormat;
import org.msgpack.value.ValueType;

/** The server's side of Fluent Forward. A request is one MessagePack array. */
final class ForwardDecoder implements Decoder {
  private final BoundedBytes answers;
  private final MessagePackStream requests;

  ForwardDecoder(BufferBudget budget) {
    this.answers = new BoundedBytes(budget);
    this.requests =
        new MessagePackStream(
            budget,
            ForwardDecoder::mayBeginRequest,
            (bytes, from, to, records) ->
                new ForwardRequest(bytes, from, to, records).read(budget, answers),
            "it does not speak the Forward protocol");
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws RequestRefusal {
    requests.decode(bytes, size, out);
  }

  private static boolean mayBeginRequest(MessageFormat format) {
    return format == MessageFormat.NIL || format.getValueType() == ValueType.ARRAY;
  }

  @Override
  public byte[] takeAnswers() {
    return answers.take();
  }

  /** Half a request was never acknowledged, and a real server would drop it too. */
  @Override
  public void finish(Messages out) {
    requests.finish(out);
    answers.close();
  }
}
