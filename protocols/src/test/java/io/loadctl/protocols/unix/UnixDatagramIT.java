package io.loadctl.protocols.unix;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Rsyslog;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnixDatagramIT extends TransportContract {
  @TempDir private Path directory;
  private Rsyslog rsyslog;

  @Override
  protected String url() {
    rsyslog = Rsyslog.in(directory).unixgram(directory.resolve("s")).start();
    return "unixgram://" + directory.resolve("s");
  }

  @Override
  protected String deadUrl() {
    return "unixgram://" + directory.resolve("missing");
  }

  @Override
  protected List<String> received() {
    return rsyslog.records().stream().map(record -> record.path("msg").asText().strip()).toList();
  }

  @Override
  protected String frame(String text) {
    return "<13>Jan  1 00:00:00 app: " + text;
  }

  @AfterEach
  void stopRsyslog() {
    if (rsyslog != null) {
      rsyslog.close();
    }
  }

  @Test
  void aFullSocketHoldsTheSenderBackAndLosesNothing() throws Exception {
    deliver(IntStream.range(0, 5000).mapToObj(i -> "m" + i).toList());
  }

  @Test
  void theWrongKindOfSocketNamesTheRightScheme() throws Exception {
    Transport stream = open(url().replace("unixgram:", "unix:"), AllowList.EVERYTHING);

    assertThat(Driver.send(stream, loop, List.of("a\n")).awaitClosed().problems())
        .containsExactly("it is a datagram socket; use unixgram://");
  }
}
