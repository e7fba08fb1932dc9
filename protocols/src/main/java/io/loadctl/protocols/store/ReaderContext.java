package io.loadctl.protocols.store;

import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.input.FileSource;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * What the process that opens a reader gives it, and lets it do.
 *
 * @param environment where credentials come from
 * @param allowed the servers that it may connect to
 * @param files the files that a spec refers to, such as a CA's certificate; reading may block
 * @param threads how many a listener may read with
 */
public record ReaderContext(
    Map<String, String> environment,
    AllowList allowed,
    FileSource files,
    LongSupplier fleetNanos,
    int threads) {
  /** For a process that works for its own user. */
  public static ReaderContext ofClient(FileSource files, LongSupplier fleetNanos, int threads) {
    return new ReaderContext(System.getenv(), AllowList.EVERYTHING, files, fleetNanos, threads);
  }

  /**
   * Whether the environment's credentials may be shown to a server that a run names. A sink that
   * may connect anywhere would give them to whoever can start a run.
   */
  public boolean mayShowCredentials() {
    return !allowed.allowsAnyAddress() || allowed.equals(AllowList.EVERYTHING);
  }

  /** Without the environment, which holds secrets. */
  @Override
  public String toString() {
    return "ReaderContext";
  }
}
