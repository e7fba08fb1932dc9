package io.loadctl.protocols.store;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.function.Consumer;

/**
 * The files of a {@link ListedStore}. Any thread may call it, and its calls block. The message of a
 * failure leaves out the store and the object.
 */
public interface StoredObjects extends AutoCloseable {
  /**
   * One object.
   *
   * @param version changes when the object is replaced
   */
  record Entry(String name, String version, long bytes) {}

  /** Gives once each object that may hold what was logged between the two instants, or throws. */
  void list(Instant from, Instant until, Consumer<Entry> entries) throws IOException;

  /** The bytes of that version. The stream fails rather than end early. */
  InputStream read(Entry entry) throws IOException;

  @Override
  void close();
}
