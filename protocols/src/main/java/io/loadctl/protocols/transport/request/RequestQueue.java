package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.LoopTasks;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Gathers batches into requests. A request is due when it is full or has lingered, and goes on
 * growing until it is taken, so requests grow as the target slows.
 */
final class RequestQueue {
  private final RequestSettings settings;
  private final LoopTasks tasks;
  private final Runnable becameDue;
  private final Deque<Request> full = new ArrayDeque<>(2);
  private @Nullable Request gathering;
  private @Nullable Future<?> lingering;
  private boolean due;
  private boolean markersApart;

  RequestQueue(RequestSettings settings, LoopTasks tasks, Runnable becameDue) {
    this.settings = settings;
    this.tasks = tasks;
    this.becameDue = becameDue;
  }

  /** Answers may come all at once, so there is a request ready to follow each that is open. */
  int room() {
    return full.size() < settings.inFlight()
        ? settings.messages() - (gathering == null ? 0 : gathering.count())
        : 0;
  }

  void add(Batch batch) {
    if (markersApart && batch.isMarker()) {
      Request alone = new Request();
      alone.add(batch);
      full.addLast(alone);
      return;
    }
    int bytes = batch.buffer().readableBytes();
    if (gathering != null && gathering.bytes() + bytes > settings.bytes()) {
      cut();
    }
    Request request = gathering == null ? new Request() : gathering;
    gathering = request;
    request.add(batch);
    if (request.count() >= settings.messages() || request.bytes() >= settings.bytes()) {
      cut();
    } else if (lingering == null) {
      // With no linger that is later in this turn of the loop, when all that is due has been added.
      lingering = tasks.after(settings.linger().toNanos(), this::flush);
    }
  }

  /**
   * From now on a marker is a request of its own, and leaves the gathered one as it is. That is for
   * a target which says only how many of a request it refused: a marker might be one of them.
   */
  void keepMarkersApart() {
    markersApart = true;
  }

  /** Ends the linger of what has been gathered. */
  void flush() {
    if (gathering != null) {
      due = true;
      becameDue.run();
    }
  }

  /** The next request that is due, or null. */
  @Nullable Request poll() {
    if (full.isEmpty() && due) {
      cut();
    }
    return full.pollFirst();
  }

  /** Forgets all requests, due or not. Their batches stay unsettled. */
  void clear() {
    cut();
    full.clear();
  }

  private void cut() {
    if (gathering != null) {
      full.addLast(gathering);
    }
    if (lingering != null) {
      lingering.cancel(false);
    }
    gathering = null;
    lingering = null;
    due = false;
  }
}
