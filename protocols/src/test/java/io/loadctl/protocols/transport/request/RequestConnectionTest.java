package io.loadctl.protocols.transport.request;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.Connection;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Steps the batching connection with no socket and no real time. A message is one letter. */
class RequestConnectionTest implements Connection.Listener, Batch.Outcomes {
  private static final Answer BUSY = new Answer.Retry("busy", null, false);

  private final EmbeddedChannel time = new EmbeddedChannel();
  private final List<Connection.Listener> sockets = new ArrayList<>();
  private final List<String> bodies = new ArrayList<>();
  private final List<Consumer<Answer>> answers = new ArrayList<>();
  private final List<String> events = new ArrayList<>();
  private final List<Batch> batches = new ArrayList<>();
  private RequestConnection connection;
  private int retries;

  @AfterEach
  void release() {
    batches.forEach(Batch::release);
  }

  @Test
  void aRequestGoesWhenItIsFullOrHasLingered() {
    open(4, 3);
    send("ab", "cd", "e");
    pass(999);
    assertThat(bodies).containsExactly("abcd");

    pass(1);
    assertThat(bodies).containsExactly("abcd", "e");
  }

  @Test
  void aBatchThatWouldPassTheLimitOnBytesBeginsTheNextRequest() {
    open(100, 3);
    send("abcdef", "ghijk");
    connection.flush();

    assertThat(bodies).containsExactly("abcdef", "ghijk");
  }

  @Test
  void aMarkerCutsNoRequest() {
    open(100, 3);

    send("ab");
    connection.send(batch("M", -1));
    send("cd");
    pass(1000);

    assertThat(bodies).containsExactly("abMcd");
  }

  @Test
  void aCountOfRefusalsIsTheLoadsAndLaterMarkersGoApart() {
    open(3, 3);
    connection.send(batch("M", -1));
    send("ab");
    answerLast(new Answer.PartlyRefused(1, "old"));

    send("c");
    connection.send(batch("N", -1));
    send("de");

    assertThat(events).containsExactly("0 of M: old", "1 of ab: old");
    assertThat(bodies).containsExactly("Mab", "N", "cde");
  }

  @Test
  void requestsSettleInAnyOrderAndOnlyAsManyMoreAreGathered() {
    open(1, 2);
    send("a", "b", "c", "d");
    assertThat(connection.room()).isZero();
    assertThat(bodies).containsExactly("a", "b");

    answers.get(1).accept(Answer.ACCEPTED);
    answers.get(0).accept(new Answer.Refused("no"));

    assertThat(events).containsExactly("sent b", "failed a: no");
    assertThat(bodies).containsExactly("a", "b", "c", "d");
    assertThat(connection.room()).isOne();
  }

  @Test
  void aRetryWaitsForAsLongAsTheTargetAsks() {
    open(1, 1);
    send("a");
    answerLast(new Answer.Retry("busy", Duration.ofSeconds(30), false));
    pass(29_999);
    assertThat(bodies).hasSize(1);

    pass(1);
    answerLast(Answer.ACCEPTED);
    assertThat(events).containsExactly("sent a");
    assertThat(retries).isOne();
  }

  @Test
  void aBusyTargetIsTriedForTheWholeTargetWait() {
    open(1, 1);
    send("a");
    for (int tenths = 0, answered = 0; tenths < 600; tenths++) {
      assertThat(events).isEmpty();
      if (answered < answers.size()) {
        answers.get(answered++).accept(BUSY);
      }
      pass(100);
    }

    assertThat(events).containsExactly("failed a: busy");
    assertThat(retries).isBetween(30, 40);
  }

  @Test
  void aRefusalProvesNothingAfterAnAttemptThatMayHaveBeenStored() {
    open(1, 1);
    send("a");
    answerLast(new Answer.Retry("gateway", null, true));
    pass(100);
    answerLast(new Answer.Refused("no"));

    assertThat(events).containsExactly("unknown a: no");
  }

  @Test
  void onlyTheRecordsThatAskForItGoAgain() {
    open(4, 1);
    send("ab", "cd");
    answerLast(new Answer.Each(List.of(Answer.ACCEPTED, BUSY, BUSY, new Answer.Refused("no"))));
    pass(100);
    answerLast(new Answer.Each(List.of(new Answer.Refused("late"), Answer.ACCEPTED)));

    assertThat(bodies).containsExactly("abcd", "bc");
    assertThat(events).containsExactly("sent a", "failed b: late", "sent c", "failed d: no");
  }

  @Test
  void aCountOfRefusalsCoversEveryBatchOfItsRequest() {
    open(6, 1);
    send("ab", "cd", "ef");
    answerLast(new Answer.PartlyRefused(3, "old"));

    assertThat(events).containsExactly("2 of ab: old", "1 of cd: old", "0 of ef: old");
  }

  @Test
  void anAnswerIsWaitedForAsLongAsTheTargetWaitAndThenUnknown() {
    open(1, 1);
    send("a", "b");
    pass(59_999);
    assertThat(events).isEmpty();

    pass(1);
    answerLast(Answer.ACCEPTED);
    String problem = "it did not answer within 1m";
    assertThat(events).containsExactly("unknown a: " + problem, "closed: " + problem);
  }

  @Test
  void afterABreakWhatWasNeverStoredIsLeftForTheNextConnection() {
    open(1, 2);
    send("a", "b", "c");
    answers.get(0).accept(BUSY);

    sockets.get(0).closed("reset");

    assertThat(events).containsExactly("unknown b: reset", "closed: reset");
    assertThat(batches).extracting(Batch::unsettled).containsExactly(1, 0, 1);
  }

  @Test
  void aServerMayHangUpBetweenRequestsButNotOnEveryNewSocket() {
    open(1, 1);
    sockets.get(0).closed("idle");
    send("a");
    assertThat(events).isEmpty();
    assertThat(sockets).hasSize(2);

    sockets.get(1).closed("refused");
    assertThat(events).containsExactly("closed: refused");
  }

  @Test
  void anErrorWhileARequestIsMadeFailsTheRunAtOnce() {
    open(5, 1);
    send("!");
    pass(1000);

    assertThat(events).hasSize(3).allMatch(event -> event.endsWith("OutOfMemoryError: no room"));
    assertThat(events)
        .map(event -> event.split(":")[0])
        .containsExactly("fatal", "unknown !", "closed");
  }

  private void open(int messages, int inFlight) {
    time.freezeTime();
    RequestSettings settings =
        new RequestSettings(
            messages,
            10,
            Duration.ofSeconds(1),
            inFlight,
            "none",
            Duration.ofSeconds(60),
            FailurePolicy.UNTIL_TARGET_WAIT);
    connection = new RequestConnection(settings, time.eventLoop(), this::dial, this);
    connection.dial();
    sockets.get(0).opened();
  }

  /** Only the first socket ever opens. */
  private Exchange dial(Connection.Listener listener) {
    sockets.add(listener);
    boolean first = sockets.size() == 1;
    return new Exchange() {
      @Override
      public boolean canSend() {
        return first;
      }

      @Override
      public void send(Records records, Consumer<Answer> answer) {
        ByteBuf body = Unpooled.buffer();
        records.copyAll(body);
        if (body.getByte(0) == '!') {
          throw new OutOfMemoryError("no room");
        }
        bodies.add(body.toString(US_ASCII));
        answers.add(answer);
      }

      @Override
      public long takeWrittenBytes() {
        return 0;
      }

      @Override
      public void close() {}

      @Override
      public void abort() {}
    };
  }

  private void send(String... letters) {
    for (String each : letters) {
      assertThat(connection.room()).isGreaterThanOrEqualTo(each.length());
      connection.send(batch(each, 0));
    }
  }

  private Batch batch(String letters, long sequence) {
    Batch batch = new Batch(64, 16);
    batch.begin(this, sequence);
    for (byte letter : letters.getBytes(US_ASCII)) {
      batch.bytes().put(letter);
      batch.add(0, 13);
    }
    batches.add(batch);
    return batch;
  }

  private void answerLast(Answer answer) {
    answers.get(answers.size() - 1).accept(answer);
  }

  private void pass(long millis) {
    time.advanceTimeBy(millis, TimeUnit.MILLISECONDS);
    time.runPendingTasks();
  }

  private static String letters(Batch batch, int from, int until) {
    return US_ASCII.decode(batch.bytes().slice(from, until - from)).toString();
  }

  @Override
  public void opened() {}

  @Override
  public void fatal(String problem) {
    events.add("fatal: " + problem);
  }

  @Override
  public void closed(String problem) {
    events.add("closed: " + problem);
  }

  @Override
  public void sent(Batch batch, int from, int until) {
    events.add("sent " + letters(batch, from, until));
  }

  @Override
  public void failed(Batch batch, int from, int until, String problem) {
    events.add("failed " + letters(batch, from, until) + ": " + problem);
  }

  @Override
  public void unknown(Batch batch, int from, int until, String problem) {
    events.add("unknown " + letters(batch, from, until) + ": " + problem);
  }

  @Override
  public void partlyRefused(Batch batch, int from, int until, int refused, String problem) {
    events.add(refused + " of " + letters(batch, from, until) + ": " + problem);
  }

  @Override
  public void requested(long wireBytes, boolean retry) {
    retries += retry ? 1 : 0;
  }
}
