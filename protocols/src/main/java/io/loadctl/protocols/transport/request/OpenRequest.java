package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * A request from its first attempt until it is settled: its timeout, its pauses and its retries.
 */
final class OpenRequest {
  /** A blocked Logstash sends keep-alives for ever, and a run must end. */
  private static final Duration LONGEST_BUSY = Duration.ofMinutes(10);

  private enum Phase {
    UNWRITTEN,
    WRITTEN,
    PAUSED
  }

  /** The connection that holds the request. */
  interface Owner {
    boolean isClosed();

    /** A pause is over, and the request waits to be written again. */
    void dueAgain();

    /** The request has its last answer, by which the owner must {@link #settle} it. */
    void finished(OpenRequest request, Answer answer);

    void timedOut(String problem);
  }

  private final Request request;
  private final RequestSettings settings;
  private final LoopTasks tasks;
  private final Owner owner;
  private final long giveUpAt;
  private Phase phase = Phase.UNWRITTEN;
  private long writtenAt;
  private int retries;
  private @Nullable Exchange writtenTo;
  private @Nullable String lastRefusal;
  private @Nullable Future<?> timer;

  OpenRequest(Request request, RequestSettings settings, LoopTasks tasks, Owner owner) {
    this.request = request;
    this.settings = settings;
    this.tasks = tasks;
    this.owner = owner;
    giveUpAt = nowNanos() + settings.targetWait().toNanos();
  }

  boolean isUnwritten() {
    return phase == Phase.UNWRITTEN;
  }

  boolean awaitsAnswer() {
    return phase == Phase.WRITTEN;
  }

  /** Makes one attempt. {@code records} is empty scratch space. */
  void write(Exchange to, Records records) {
    if (writtenTo == null) {
      request.written();
    }
    phase = Phase.WRITTEN;
    writtenAt = nowNanos();
    writtenTo = to;
    setTimer(settings.targetWait(), this::timeOut);
    request.list(records);
    try {
      to.send(records, answer -> answered(answer, to));
    } finally {
      records.clear();
    }
  }

  void settle(Answer answer) {
    request.settle(answer);
  }

  /**
   * The connection ends. What is left unsettled goes back to the caller, who sends it again or
   * fails it.
   *
   * @param problem null after a close or an abort
   */
  void abandon(@Nullable String problem) {
    cancelTimer();
    String why = Objects.requireNonNullElse(problem, "it had not answered by the end");
    boolean resends = settings.policy() == FailurePolicy.UNTIL_TARGET_WAIT;
    if (phase == Phase.WRITTEN) {
      countAttempt(Objects.requireNonNull(writtenTo));
      request.settle(new Answer.Unknown(why));
    } else if (!resends || !request.isUntouched() || (problem == null && lastRefusal != null)) {
      request.settle(new Answer.Refused(Objects.requireNonNullElse(lastRefusal, why)));
    }
  }

  private void timeOut() {
    owner.timedOut("it did not answer within " + Durations.format(settings.targetWait()));
  }

  private void answered(Answer answer, Exchange from) {
    if (owner.isClosed()) {
      return;
    }
    if (answer instanceof Answer.Busy) {
      waitAgain();
      return;
    }
    cancelTimer();
    countAttempt(from);
    if (answer instanceof Answer.NotRead) {
      phase = Phase.UNWRITTEN;
      return;
    }
    if (from.acknowledges()) {
      request.firstBatch().acknowledged(nowNanos() - writtenAt);
    }
    Answer rest = request.apply(answer);
    if (rest instanceof Answer.Retry retry) {
      retry(retry);
    } else {
      owner.finished(this, rest);
    }
  }

  private void waitAgain() {
    if (nowNanos() - writtenAt < LONGEST_BUSY.toNanos()) {
      cancelTimer();
      setTimer(settings.targetWait(), this::timeOut);
      request.firstBatch().targetIsBusy();
    }
  }

  private void retry(Answer.Retry retry) {
    lastRefusal = retry.reason();
    Duration pause = settings.policy().pause(retries, retry.pause()).orElse(null);
    Duration left = Duration.ofNanos(giveUpAt - nowNanos());
    Runnable giveUp = () -> owner.finished(this, new Answer.Refused(retry.reason()));
    phase = Phase.PAUSED;
    if (pause == null) {
      giveUp.run();
    } else if (pause.compareTo(left) >= 0) {
      // Giving up any sooner would only send the next request into the pause.
      setTimer(left, giveUp);
    } else {
      setTimer(pause, this::resume);
    }
  }

  private void resume() {
    retries++;
    phase = Phase.UNWRITTEN;
    owner.dueAgain();
  }

  private void countAttempt(Exchange on) {
    request.firstBatch().requested(on.takeWrittenBytes(), retries > 0);
  }

  private void setTimer(Duration delay, Runnable task) {
    timer = tasks.after(delay.toNanos(), task);
  }

  private long nowNanos() {
    return tasks.loop().ticker().nanoTime();
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
    }
  }
}
