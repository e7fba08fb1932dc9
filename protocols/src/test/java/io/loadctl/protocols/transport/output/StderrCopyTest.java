package io.loadctl.protocols.transport.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.format.Framing;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StderrCopyTest {
  @ParameterizedTest
  @EnumSource(Framing.class)
  void eachMessageIsOneLineWithoutItsFraming(Framing framing) {
    Batch batch = new Batch(64, 2);
    for (String text : List.of("a b", "twelve bytes")) {
      String framed =
          switch (framing) {
            case LF -> text + "\n";
            case CRLF -> text + "\r\n";
            case NUL -> text + "\0";
            case OCTET -> text.length() + " " + text;
            case NONE -> text;
          };
      batch.bytes().put(framed.getBytes(UTF_8));
      batch.add(0, 13);
    }

    assertThat(UTF_8.decode(StderrCopy.lines(batch, framing)).toString())
        .isEqualTo("a b\ntwelve bytes\n");
    batch.release();
  }
}
