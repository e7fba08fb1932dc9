package io.loadctl.observer.file;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;

/**
 * The text in a zstd file (RFC 8878), whose members are called frames. The library's input stream
 * does not say where a frame ends, so a file that was closed would have to be read from its start.
 */
final class ZstdText extends CompressedText {
  /** The library needs direct buffers. They hold nothing between calls, so all files share them. */
  private static final ThreadLocal<Buffers> BUFFERS =
      ThreadLocal.withInitial(
          () ->
              new Buffers(
                  ByteBuffer.allocateDirect(16 << 10), ByteBuffer.allocateDirect(128 << 10)));

  private record Buffers(ByteBuffer input, ByteBuffer output) {}

  private @Nullable ZstdDecompressCtx decoder;

  @Override
  int decode(FileChannel channel, byte[] into, int at, int length) throws IOException {
    decoder = decoder == null ? new ZstdDecompressCtx() : decoder;
    ByteBuffer input = BUFFERS.get().input();
    ByteBuffer output = BUFFERS.get().output();
    do {
      readInput(channel, input.clear());
      output.clear().limit(Math.min(length, output.capacity()));
      try {
        boolean frameEnded = decoder.decompressDirectByteBufferStream(output, input.flip());
        filePosition += input.position();
        if (frameEnded) {
          endMember(output.position());
        }
      } catch (ZstdException e) {
        throw new IOException("its zstd data is damaged", e);
      }
    } while (output.position() == 0 && input.position() > 0);
    output.flip().get(into, at, output.limit());
    return output.limit();
  }

  @Override
  void endDecoder() {
    if (decoder != null) {
      decoder.close();
    }
    decoder = null;
  }
}
