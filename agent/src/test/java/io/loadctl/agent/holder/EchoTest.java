package io.loadctl.agent.holder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.agent.transport.Batch;
import io.loadctl.traffic.format.Framing;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EchoTest {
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
    ByteArrayOutputStream copy = new ByteArrayOutputStream();

    new Echo(framing, new PrintStream(copy, true, UTF_8)).copy(batch);

    assertThat(copy.toString(UTF_8)).isEqualTo("a b\ntwelve bytes\n");
    batch.release();
  }
}
