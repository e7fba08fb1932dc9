package io.loadctl.protocols.relp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.LoopbackServer;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against a server that answers as each test tells it to. The end-to-end tests use rsyslog. */
class RelpTest extends TransportContract {
  private static final int WINDOW = 4;
  private static final String REFUSED = "refuse me";

  private final List<String> messages = new CopyOnWriteArrayList<>();
  private final List<String> commands = new CopyOnWriteArrayList<>();
  private final LoopbackServer server = new LoopbackServer(this::serve);
  private volatile String greeting = "1 rsp 37 200 OK\nrelp_version=0\ncommands=syslog\n";
  private volatile IntFunction<String> answers = RelpTest::ok;

  RelpTest() throws IOException {}

  @Override
  protected String url() {
    return "relp://127.0.0.1:" + server.port();
  }

  @Override
  protected String deadUrl() {
    return "relp://127.0.0.1:" + Ports.free();
  }

  @Override
  protected List<String> received() {
    return messages;
  }

  @Override
  protected String frame(String text) {
    return text;
  }

  @Override
  protected StreamSpec stream() {
    return StreamSpec.newBuilder().setWire(WireSpec.newBuilder().setRelpWindow(WINDOW)).build();
  }

  @Override
  protected boolean acknowledges() {
    return true;
  }

  @Override
  protected Optional<String> refusedText() {
    return Optional.of(REFUSED);
  }

  @AfterEach
  void stopServer() throws IOException {
    server.close();
  }

  @Test
  void aSessionOpensNumbersItsMessagesAndCloses() throws Exception {
    deliver(List.of("two\nlines", ""));

    assertThat(commands).containsExactly("1 open", "2 syslog", "3 syslog", "4 close");
  }

  @Test
  void onlyWhatIsAcknowledgedIsSentAndNoMoreThanTheWindowIsOpen() throws Exception {
    answers = transaction -> transaction <= 3 ? ok(transaction) : "";

    Driver driver = send(20);
    await().atMost(Child.PATIENCE).until(() -> messages.size() >= 2 + WINDOW || driver.sent() == 2);
    driver.abort();

    assertThat(driver.awaitClosed().sent()).isEqualTo(2);
    assertThat(driver.failed()).as("the rest is left to be sent again").isZero();
    assertThat(messages.size()).isLessThanOrEqualTo(2 + WINDOW);
  }

  @Test
  void answersMayComeInAnyOrderAndOneMayBeARefusal() throws Exception {
    answers = transaction -> transaction == 4 ? ok(4) + "3 rsp 8 500 full\n" + ok(2) : "";

    Driver driver = send(3).awaitClosed();

    assertThat(driver.sent()).isEqualTo(2);
    assertThat(driver.problems()).containsExactly("it refused the message with RELP status 500");
  }

  @ParameterizedTest
  @CsvSource({
    "0 serverclose 0, the target closed the connection",
    "2 rsp 6 200 OK, it answered a RELP transaction that was not open",
    "9 rsp 6 200 OK, it answered a RELP transaction that was not open",
    "HTTP/1.1 400, its answer is not RELP"
  })
  void whatWasAcknowledgedBeforeASessionBreaksIsSent(String frame, String problem)
      throws Exception {
    answers = transaction -> transaction == 2 ? ok(2) + frame + "\n" : "";

    Driver driver = send(3).awaitClosed();

    assertThat(driver.sent()).isOne();
    assertThat(driver.problems()).containsExactly(problem);
  }

  @Test
  void aRefusedSessionQuotesTheServer() throws Exception {
    greeting = "1 rsp 11 500 go\naway\n";

    assertThat(send(1).awaitClosed().problems())
        .containsExactly("it refused the RELP session: 500 go away");
  }

  @Test
  void transactionNumbersStartAgainAtOne() throws Exception {
    Batch batch = new Batch(16, 2);
    batch.add(0, 13);
    batch.add(0, 13);
    RelpWindow window = new RelpWindow(2, 999_999_999);

    window.add(batch);
    window.write(2);
    window.answer(1, 200);
    window.answer(999_999_999, 200);
    window.settleNext();

    assertThat(batch.unsettled()).isZero();
    assertThat(window.nextTransaction()).isEqualTo(2);
    batch.release();
  }

  @Test
  void aSizeFailsOnlyWhenTheServerHangsUpOnItAloneTwice() {
    OversizedMessages oversized = new OversizedMessages();
    oversized.acknowledged(100);
    assertThat(oversized.trustedBytes()).isEqualTo(Integer.MAX_VALUE);
    oversized.sessionBroke();
    assertThat(oversized.trustedBytes()).isEqualTo(100);

    assertThat(oversized.hungUpOn(500)).as("it may have restarted").isFalse();
    oversized.acknowledged(500);
    assertThat(oversized.hungUpOn(900)).as("it had: 500 was no limit").isFalse();
    assertThat(oversized.hungUpOn(900)).isTrue();
    assertThat(oversized.hungUpOn(2000)).isTrue();
    assertThat(oversized.hungUpOn(700)).isFalse();
  }

  private Driver send(int count) throws Exception {
    return Driver.send(open(url(), AllowList.NETWORK), loop, Collections.nCopies(count, "m"));
  }

  private static String ok(int transaction) {
    return transaction + " rsp 6 200 OK\n";
  }

  private void serve(Socket socket) throws IOException {
    socket.setTcpNoDelay(true);
    InputStream in = new BufferedInputStream(socket.getInputStream());
    while (true) {
      int transaction = Integer.parseInt(word(in));
      String command = word(in);
      int length = Integer.parseInt(word(in));
      String data = new String(in.readNBytes(length), UTF_8);
      if (length > 0 && in.read() != '\n') {
        throw new IOException("no trailer");
      }
      commands.add(transaction + " " + command);
      String answer = command.equals("open") ? greeting : transaction + " rsp 0\n0 serverclose 0\n";
      if (data.equals(REFUSED)) {
        answer = transaction + " rsp 6 500 no\n";
      } else if (command.equals("syslog")) {
        messages.add(data);
        answer = answers.apply(transaction);
      }
      socket.getOutputStream().write(answer.getBytes(UTF_8));
    }
  }

  private static String word(InputStream in) throws IOException {
    StringBuilder word = new StringBuilder();
    for (int next = in.read(); next != ' ' && next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      word.append((char) next);
    }
    return word.toString();
  }
}
