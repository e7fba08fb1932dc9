package io.loadctl.protocols.relp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RelpResponsesTest implements RelpResponses.Listener {
  private final List<String> heard = new ArrayList<>();
  private final RelpResponses parser = new RelpResponses(this);

  @Override
  public void answered(int transaction, int status) {
    heard.add(transaction + ":" + status);
  }

  @Override
  public void serverCloses() {
    heard.add("closes");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 10_000})
  void framesAreTheSameInPiecesOfAnySize(int piece) throws ProtocolException {
    ByteBuf all =
        Unpooled.copiedBuffer(
            "1 rsp 1000 200 "
                + "\n".repeat(996)
                + "\n0 hint 3 200\n999999999 rsp 3 500\n4 rsp 0 \n0 serverclose 0\n",
            UTF_8);

    while (all.isReadable()) {
      parser.read(all.readSlice(Math.min(piece, all.readableBytes())));
    }

    assertThat(heard).containsExactly("1:200", "999999999:500", "4:0", "closes");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        " rsp",
        "1234567890",
        "-1",
        "1  0",
        "1 r2",
        "1 rsp 131073",
        "1 rsp 2\n",
        "1 rsp 2 200\n"
      })
  void aMalformedFrameIsRefusedAtItsFirstWrongByte(String text) {
    assertThatThrownBy(() -> parser.read(Unpooled.copiedBuffer(text, UTF_8)))
        .isInstanceOf(ProtocolException.class);
    assertThat(heard).isEmpty();
  }
}
