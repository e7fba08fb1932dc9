package io.loadctl.protocols.forward;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.List;
import org.msgpack.core.MessageInsufficientBufferException;
import org.msgpack.core.MessagePack;
import org.msgpack.core.MessagePackException;
import org.msgpack.core.MessageUnpacker;

/** Cuts what a Forward server sends into MessagePack values. */
final class ServerMessages extends ByteToMessageDecoder {
  static final String NOT_FORWARD = "its answer is not Fluent Forward";

  /** The longest is a PONG, with a digest, a host's name and a reason. */
  private static final int MAX_BYTES = 1024;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out)
      throws IOException {
    byte[] bytes =
        ByteBufUtil.getBytes(in, in.readerIndex(), Math.min(in.readableBytes(), MAX_BYTES));
    try (MessageUnpacker measure = MessagePack.newDefaultUnpacker(bytes);
        MessageUnpacker read = MessagePack.newDefaultUnpacker(bytes)) {
      // Skipping comes first, since reading would allocate whatever size a header claims.
      measure.skipValue();
      out.add(read.unpackValue());
      in.skipBytes((int) read.getTotalReadBytes());
      return;
    } catch (MessageInsufficientBufferException incomplete) {
      if (bytes.length < MAX_BYTES) {
        return;
      }
    } catch (MessagePackException malformed) {
      // As for one that is too long.
    }
    in.skipBytes(in.readableBytes());
    throw new ProtocolException(NOT_FORWARD);
  }
}
