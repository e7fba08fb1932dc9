package io.loadctl.observer.sink;

import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.loadctl.protocols.tls.TlsFailures;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ProtocolException;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Counts what went wrong at a sink, by who is to blame. Any thread may call it. */
final class SinkProblems {
  private final BooleanSupplier faulty;
  private final Count connections = new Count("connection");
  private final Count requests = new Count("request");
  private final Count overLimit = new Count("connection or request");
  private final Count failures = new Count("");

  /** While {@code faulty} is true, the sink misbehaves on purpose. */
  SinkProblems(BooleanSupplier faulty) {
    this.faulty = faulty;
  }

  /** A reset is the peer's own affair; a failed handshake or a broken frame is worth telling. */
  void connectionEnded(Throwable thrown) {
    Throwable cause =
        thrown instanceof DecoderException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    if (cause instanceof SslHandshakeTimeoutException && faulty.getAsBoolean()) {
      return;
    }
    Optional<String> tls = TlsFailures.explain(thrown);
    if (tls.isPresent()) {
      connections.add(tls.get());
    } else if (cause instanceof RequestRefusal refusal && refusal.isSinksOwn()) {
      overLimit.add(refusal.reason());
    } else if (cause instanceof ProtocolException) {
      connections.add(String.valueOf(cause.getMessage()));
    } else if (!(cause instanceof IOException || cause instanceof UncheckedIOException)) {
      failed(cause);
    }
  }

  /** The usual cause is the limit on open files. */
  void cannotAccept(Throwable cause) {
    overLimit.add("it could not accept a connection (" + cause.getMessage() + ")");
  }

  void requestRefused(RequestRefusal refusal) {
    (refusal.isSinksOwn() ? overLimit : requests).add(refusal.reason());
  }

  /** A fault of the program or of its machine. It fails the runs that the sink now observes. */
  void failed(Throwable cause) {
    LoggerFactory.getLogger(Sink.class).error("the sink failed", cause);
    failures.add(cause instanceof IOException ? String.valueOf(cause.getMessage()) : "" + cause);
  }

  /** A sentence on all that was refused, other than on purpose. */
  Optional<String> refusals() {
    return Stream.of(connections, requests, overLimit)
        .flatMap(count -> count.refusalsAfter(0).stream())
        .reduce((first, second) -> first + "; " + second);
  }

  /** Returns what adds the problems from now on to a run's totals. */
  Consumer<SightingTotals.Builder> fromNowOn() {
    long connectionsBefore = connections.value();
    long requestsBefore = requests.value();
    long overLimitBefore = overLimit.value();
    long failuresBefore = failures.value();
    return totals -> {
      connections.refusalsAfter(connectionsBefore).ifPresent(totals::addNotes);
      requests.refusalsAfter(requestsBefore).ifPresent(totals::addNotes);
      overLimit.refusalsAfter(overLimitBefore).ifPresent(totals::setDoubt);
      if (failures.value() > failuresBefore) {
        totals.setFailure("the sink itself failed: " + failures.lastReason());
      }
    };
  }

  /** How often one kind of thing happened, and the last reason. */
  private static final class Count {
    private final String noun;
    private long value;
    private String lastReason = "";

    Count(String noun) {
      this.noun = noun;
    }

    synchronized void add(String reason) {
      value++;
      lastReason = reason;
    }

    synchronized long value() {
      return value;
    }

    synchronized String lastReason() {
      return lastReason;
    }

    synchronized Optional<String> refusalsAfter(long earlier) {
      long count = value - earlier;
      String plural = noun.replace(" or", "s or") + "s";
      String what = count == 1 ? "a " + noun + ": " : count + " " + plural + ", the last since ";
      return count == 0 ? Optional.empty() : Optional.of("the sink refused " + what + lastReason);
    }
  }
}
