package io.loadctl.protocols.store;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A response's body, which fails once it and the others that are open pass a size. */
final class BoundedBody implements HttpResponse.BodySubscriber<byte[]>, AutoCloseable {
  private final int maxBytes;
  private final AtomicLong openBytes;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final CompletableFuture<byte[]> body = new CompletableFuture<>();
  private Flow.@Nullable Subscription subscription;
  private boolean closed;

  BoundedBody(int maxBytes, AtomicLong openBytes) {
    this.openBytes = openBytes;
    this.maxBytes = maxBytes;
  }

  @Override
  public CompletionStage<byte[]> getBody() {
    return body;
  }

  @Override
  public void onSubscribe(Flow.Subscription given) {
    subscription = given;
    given.request(Long.MAX_VALUE);
  }

  @Override
  public synchronized void onNext(List<ByteBuffer> parts) {
    if (closed) {
      return;
    }
    for (ByteBuffer part : parts) {
      byte[] copy = new byte[part.remaining()];
      part.get(copy);
      bytes.writeBytes(copy);
      openBytes.addAndGet(copy.length);
    }
    if (openBytes.get() > maxBytes && subscription != null) {
      String others = bytes.size() > maxBytes ? "" : ", together with the other open ones";
      body.completeExceptionally(
          new IOException("its answer is larger than " + (maxBytes >> 20) + " MiB" + others));
      subscription.cancel();
      close();
    }
  }

  @Override
  public void onError(Throwable cause) {
    body.completeExceptionally(cause);
  }

  @Override
  public void onComplete() {
    body.complete(bytes.toByteArray());
  }

  /** Gives its room back to the others. */
  @Override
  public synchronized void close() {
    openBytes.addAndGet(closed ? 0 : -bytes.size());
    closed = true;
  }
}
