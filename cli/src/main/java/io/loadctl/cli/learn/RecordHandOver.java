package io.loadctl.cli.learn;

import com.google.common.base.Throwables;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.logfile.LogRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/**
 * Gives records to a consumer on a second thread, in their order, while the caller reads the next
 * ones. It holds two lists of them at most.
 */
final class RecordHandOver {
  private static final int LIST_BYTES = 1 << 20;
  private static final int LIST_RECORDS = 4096;

  private final Consumer<LogRecord> consumer;
  private CompletableFuture<Void> consumed = CompletableFuture.completedFuture(null);
  private List<LogRecord> gathered = new ArrayList<>();
  private int gatheredBytes;

  RecordHandOver(Consumer<LogRecord> consumer) {
    this.consumer = consumer;
  }

  void add(LogRecord record) {
    gathered.add(record);
    gatheredBytes += record.bytes().length;
    if (gatheredBytes >= LIST_BYTES || gathered.size() == LIST_RECORDS) {
      List<LogRecord> full = take();
      consumed =
          CompletableFuture.runAsync(
              () -> full.forEach(consumer), task -> DaemonThreads.newThread("learn", task).start());
    }
  }

  /** Returns when the consumer has had every record. */
  void finish() {
    take().forEach(consumer);
  }

  /** Waits for the list before, and throws what its consumer threw. */
  private List<LogRecord> take() {
    try {
      consumed.join();
    } catch (CompletionException e) {
      Throwables.throwIfUnchecked(e.getCause() == null ? e : e.getCause());
      throw e;
    }
    List<LogRecord> taken = gathered;
    gathered = new ArrayList<>();
    gatheredBytes = 0;
    return taken;
  }
}
