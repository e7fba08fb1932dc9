package io.loadctl.protocols.forward;

import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.Compression;
import io.loadctl.protocols.transport.request.ExchangeSocket;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelPipeline;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.msgpack.core.MessageBufferPacker;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessageTypeException;
import org.msgpack.value.ArrayValue;
import org.msgpack.value.Value;
import org.msgpack.value.ValueFactory;

/** One Forward session: the handshake if there is a key, then chunks and their acknowledgements. */
final class ForwardSocket extends ExchangeSocket {
  private static final Value ACK = ValueFactory.newString("ack");
  private static final String KEY_MISSING = "it demands a shared key; give --auth-env";

  private final @Nullable SharedKey key;
  private final boolean asksForAcks;
  private final ForwardChunks chunks;

  /** By the id of each chunk that is not acknowledged. */
  private final Map<String, OpenChunks> open = new HashMap<>();

  private SharedKey.@Nullable Ping ping;
  private @Nullable Future<?> handshakeTimer;

  /** The chunks of one request that are not acknowledged. */
  private record OpenChunks(Set<String> ids, Consumer<Answer> answer) {}

  ForwardSocket(
      Tunnel tunnel,
      Listener listener,
      @Nullable SharedKey key,
      Compression compression,
      boolean asksForAcks) {
    super(tunnel, listener);
    this.key = key;
    this.asksForAcks = asksForAcks;
    chunks = new ForwardChunks(compression, asksForAcks);
  }

  @Override
  protected void addCodecs(ChannelPipeline pipeline) {
    pipeline.addLast(new ServerMessages());
  }

  @Override
  protected void tunnelOpened() {
    if (key == null) {
      opened();
      return;
    }
    handshakeTimer =
        failAfter(
            Tunnel.HANDSHAKE_TIMEOUT,
            "it did not check the shared key; if it has none, leave out --auth-env");
  }

  @Override
  public void send(Records records, Consumer<Answer> answer) {
    OpenChunks request = new OpenChunks(new HashSet<>(), answer);
    ByteBuf bytes = chunks.encode(records, channel().alloc(), request.ids());
    if (asksForAcks) {
      request.ids().forEach(id -> open.put(id, request));
      write(bytes);
      return;
    }
    channel()
        .writeAndFlush(bytes)
        .addListener(
            written -> {
              if (written.isSuccess()) {
                answer.accept(Answer.ACCEPTED);
              } else {
                failBy(written.cause());
              }
            });
  }

  @Override
  public boolean acknowledges() {
    return asksForAcks;
  }

  @Override
  protected void received(Object message) {
    Value value = (Value) message;
    try {
      if (value.isMapValue()) {
        acknowledged(value.asMapValue().map().get(ACK));
      } else {
        handshake(value.asArrayValue());
      }
    } catch (MessageTypeException | IndexOutOfBoundsException e) {
      fail(ServerMessages.NOT_FORWARD);
    } catch (IOException e) {
      failBy(e);
    }
  }

  private void acknowledged(@Nullable Value ack) throws ProtocolException {
    String id = ack == null ? "" : ack.asRawValue().toString();
    OpenChunks request = open.remove(id);
    if (request == null) {
      throw new ProtocolException("it acknowledged a chunk that was not open");
    }
    request.ids().remove(id);
    if (request.ids().isEmpty()) {
      request.answer().accept(Answer.ACCEPTED);
    }
  }

  private void handshake(ArrayValue message) throws IOException {
    String kind = message.get(0).toString();
    if (kind.equals("HELO") && key == null) {
      refuseAll();
    } else if (kind.equals("HELO") && key != null && ping == null) {
      ping = key.new Ping(message);
      try (MessageBufferPacker packer = MessagePack.newDefaultBufferPacker()) {
        packer.packValue(ping.message());
        write(Unpooled.wrappedBuffer(packer.toByteArray()));
      }
    } else if (kind.equals("PONG") && ping != null && handshakeTimer != null) {
      ping.check(message);
      handshakeTimer.cancel(false);
      opened();
    } else {
      throw new ProtocolException(ServerMessages.NOT_FORWARD);
    }
  }

  /** Such a server reads our first chunk as a wrong PING, so it has stored nothing. */
  private void refuseAll() {
    List<OpenChunks> requests = open.values().stream().distinct().toList();
    open.clear();
    fail(KEY_MISSING);
    requests.forEach(request -> request.answer().accept(new Answer.Refused(KEY_MISSING)));
    listener().fatal(KEY_MISSING);
  }
}
