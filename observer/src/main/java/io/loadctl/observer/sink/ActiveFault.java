package io.loadctl.observer.sink;

import io.loadctl.traffic.delivery.SinkFault;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** How a sink misbehaves at this moment. Any thread may call it. */
final class ActiveFault {

  /** A slow sink makes up for this much idle time, so that late timers do not lower its rate. */
  private static final double CREDIT_SECONDS = 0.1;

  private final LongSupplier messages;
  private final LongSupplier nanoTime;
  private volatile SinkFault.@Nullable Kind kind;

  // A slow sink's debt: messages or bytes that it has read ahead of its rate.
  private double debt;
  private long debtNanos;
  private long countedMessages;

  /** The sink has counted {@code messages} so far. */
  ActiveFault(LongSupplier messages, LongSupplier nanoTime) {
    this.messages = messages;
    this.nanoTime = nanoTime;
  }

  /** Null while the sink works as it should. */
  SinkFault.@Nullable Kind kind() {
    return kind;
  }

  /** The HTTP status with which requests are refused, or 0. */
  int status() {
    return kind instanceof SinkFault.Status status ? status.code() : 0;
  }

  synchronized void set(SinkFault.@Nullable Kind newKind) {
    debt = 0;
    debtNanos = nanoTime.getAsLong();
    countedMessages = messages.getAsLong();
    kind = newKind;
  }

  /**
   * Books bytes that a slow sink has just decoded, and returns how long all its connections must
   * now wait. A request of 500 messages at {@code slow(100)} is taken whole, and followed by 5 s in
   * which nothing is read.
   */
  synchronized long waitNanosAfter(SinkFault.Slow slow, int bytes) {
    double perSecond = slow.rate().perSecond();
    long now = nanoTime.getAsLong();
    long total = messages.getAsLong();
    debt = Math.max(debt - (now - debtNanos) * perSecond / 1e9, -perSecond * CREDIT_SECONDS);
    debt += slow.rate().inBytes() ? bytes : total - countedMessages;
    debtNanos = now;
    countedMessages = total;
    return (long) Math.max(0, debt / perSecond * 1e9);
  }
}
