package io.loadctl.observer.export;

import java.io.InputStream;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.input.ProxyInputStream;

/** How far the reading of some files or objects has come. Any thread may call it. */
public final class ReadBytes {
  private final AtomicLong read = new AtomicLong();
  private volatile long inAll;

  public void expect(long bytes) {
    inAll = bytes;
  }

  /** The same stream, whose bytes count as they are read. */
  public InputStream counting(InputStream in) {
    return new ProxyInputStream(in) {
      @Override
      protected void afterRead(int bytes) {
        read.addAndGet(Math.max(0, bytes));
      }
    };
  }

  public long read() {
    return read.get();
  }

  /** 0 where it is not known, as for a pipe or a store. */
  public long inAll() {
    return inAll;
  }
}
