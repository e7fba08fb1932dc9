package io.loadctl.protocols.udp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.WireSpec;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GelfPackerTest {
  private static final int CHUNK_ROOM = 1420 - 12;

  @Test
  void aMessageThatFitsGoesAsItIs() throws IOException {
    assertThat(datagrams(packer("", 0), noise(1420))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "none, 1421",
    "none, 180224",
    "gzip, 0",
    "gzip, 100",
    "gzip, 50000",
    "zlib, 100",
    "zlib, 50000"
  })
  void theJdkReadsBackWhatTheChunksHold(String compression, int size) throws IOException {
    byte[] message = noise(size);
    List<ByteBuf> datagrams = datagrams(packer(compression, 0), message);

    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (int i = 0; i < datagrams.size(); i++) {
      ByteBuf datagram = datagrams.get(i);
      assertThat(datagram.readableBytes()).isLessThanOrEqualTo(1420);
      if (datagrams.size() > 1) {
        assertThat(datagram.readShort()).isEqualTo((short) 0x1e0f);
        assertThat(datagram.readLong()).isEqualTo(datagrams.get(0).getLong(2));
        assertThat((int) datagram.readUnsignedByte()).isEqualTo(i);
        assertThat((int) datagram.readUnsignedByte()).isEqualTo(datagrams.size());
      }
      joined.writeBytes(ByteBufUtil.getBytes(datagram));
    }
    InputStream packed = new ByteArrayInputStream(joined.toByteArray());
    InputStream plain =
        switch (compression) {
          case "gzip" -> new GZIPInputStream(packed);
          case "zlib" -> new InflaterInputStream(packed);
          default -> packed;
        };
    assertThat(plain.readAllBytes()).isEqualTo(message);
  }

  @Test
  void aMessageOfMoreThan128ChunksIsRefused() {
    assertThatThrownBy(() -> datagrams(packer("", 0), noise(128 * CHUNK_ROOM + 1)))
        .hasMessageContaining("128 chunks");
  }

  @Test
  void noTwoMessagesShareAnIdAndEachIdNamesItsHolder() throws IOException {
    List<GelfPacker> connections =
        List.of(packer("", 0), packer("", 0), packer("", 1), packer("", 1));
    byte[] message = noise(1500);
    Set<Long> ids = new HashSet<>();

    for (int i = 0; i < 10_000; i++) {
      long id = datagrams(connections.get(i % 4), message).get(0).getLong(2);
      assertThat(id >>> 44).isEqualTo(i % 4 / 2);
      ids.add(id);
    }

    assertThat(ids).hasSize(10_000);
  }

  private static GelfPacker packer(String compression, int holder) {
    return new GelfPacker(WireSpec.newBuilder().setGelfCompression(compression).build(), holder);
  }

  private static byte[] noise(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  private static List<ByteBuf> datagrams(GelfPacker packer, byte[] message) throws IOException {
    ByteBuf out = Unpooled.buffer();
    ByteBuffer batch = ByteBuffer.allocate(message.length + 9).put(5, message);
    int size = packer.pack(batch, 5, 5 + message.length, out);
    List<ByteBuf> datagrams = new ArrayList<>();
    while (out.isReadable()) {
      datagrams.add(out.readSlice(Math.min(size, out.readableBytes())));
    }
    return datagrams;
  }
}
