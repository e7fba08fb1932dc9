package io.loadctl.protocols.store;

import java.io.EOFException;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * A response's body of any length, which one thread takes piece by piece. The JDK's own stream
 * would wait forever for a server that falls silent.
 */
final class StreamedBody implements HttpResponse.BodySubscriber<byte[]> {
  private final BlockingQueue<List<ByteBuffer>> pieces = new LinkedBlockingQueue<>();
  private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
  private volatile boolean whole;

  /** The next bytes, or none at the end. */
  List<ByteBuffer> next(Duration patience)
      throws EOFException, InterruptedException, TimeoutException {
    List<ByteBuffer> piece = pieces.poll(patience.toNanos(), TimeUnit.NANOSECONDS);
    if (piece == null) {
      throw new TimeoutException();
    }
    if (piece.isEmpty() && !whole) {
      throw new EOFException();
    }
    subscription.join().request(1);
    return piece;
  }

  void cancel() {
    if (subscription.isDone()) {
      subscription.join().cancel();
    }
  }

  /** Done at once, so that the response is there as soon as its head is. */
  @Override
  public CompletionStage<byte[]> getBody() {
    return CompletableFuture.completedStage(new byte[0]);
  }

  @Override
  public void onSubscribe(Flow.Subscription given) {
    subscription.complete(given);
    given.request(1);
  }

  @Override
  public void onNext(List<ByteBuffer> parts) {
    pieces.add(parts.isEmpty() ? List.of(ByteBuffer.allocate(0)) : parts);
  }

  @Override
  public void onError(Throwable cause) {
    pieces.add(List.of());
  }

  @Override
  public void onComplete() {
    whole = true;
    pieces.add(List.of());
  }
}
