package io.loadctl.protocols.cri;

import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.stamp.StampScanner;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.time.Clock;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The logs of one holder's pods. One thread writes to them; any may remove them at the end. */
final class NodeLogs {
  private static final Logger LOG = LoggerFactory.getLogger(NodeLogs.class);
  private static final int WRITE_BYTES = 64 << 10;

  /** Filebeat leaves a file alone until it is larger, so a log's first marker is repeated. */
  private static final int IGNORED_FILE_BYTES = 1024;

  /** A write has failed, perhaps after some of its messages. */
  static final class PartialWrite extends IOException {
    private static final long serialVersionUID = 1;

    /** Where the messages end that were written whole. */
    final int until;

    /** Whether the next one was begun. It is completed if the disk ever has room again. */
    final boolean torn;

    PartialWrite(IOException cause, int until, boolean torn) {
      super(TextFiles.reason(cause), cause);
      this.until = until;
      this.torn = torn;
    }
  }

  private record EndedPod(PodLog log, Instant removeAt) {}

  private interface FileTask {
    void run() throws IOException;
  }

  private final Path rootPath;
  private final SecureDirectoryStream<Path> root;
  private final CriOptions options;
  private final PodNames names;
  private final Clock clock;
  private final Executor packer;
  private final CriLines lines = new CriLines();
  private final List<PodLog> pods = new ArrayList<>();
  private final long[] generations;
  private final Deque<EndedPod> ended = new ArrayDeque<>();
  private boolean closed;

  /** Makes the root if it is missing, and a folder with an empty log for each pod. */
  NodeLogs(Path rootPath, CriOptions options, PodNames names, Clock clock, Executor packer)
      throws IOException {
    this.rootPath = rootPath;
    this.root = open(rootPath);
    this.options = options;
    this.names = names;
    this.clock = clock;
    this.packer = packer;
    this.generations = new long[options.pods()];
    try {
      for (int place = 0; place < options.pods(); place++) {
        pods.add(create(place, 0));
      }
    } catch (IOException e) {
      remove();
      throw e;
    }
  }

  /**
   * Writes some of the messages, at least one, to the pod at this place, and returns where they
   * end.
   *
   * @param bounds where each message begins, and where the last one ends
   * @param dueNanos when the first was due, since the run's start
   */
  synchronized int write(int place, ByteBuffer messages, int[] bounds, int first, long dueNanos)
      throws IOException {
    if (closed) {
      throw new IOException("the run has ended");
    }
    ZonedDateTime now = ZonedDateTime.now(clock);
    PodLog log = current(place, dueNanos, now.toInstant());
    lines.begin(now);
    lines.add(messages, bounds[first], bounds[first + 1]);
    if (log.size() > 0 && log.size() + lines.length() > options.fileBytes()) {
      log.rotate(now.toLocalDateTime());
      packer.execute(() -> quietly("pack a rotated log", log::pack));
    }
    long room = Math.min(WRITE_BYTES, options.fileBytes() - log.size());
    int until = first + 1;
    for (; until < bounds.length - 1; until++) {

      lines.add(messages, bounds[until], bounds[until + 1]);
      if (lines.length() > room) {
        lines.removeLast();
        break;
      }
    }
    if (log.isNew() && until == first + 1 && isMarker()) {
      while (lines.length() <= Math.min(IGNORED_FILE_BYTES, room / 2)) {
        lines.add(messages, bounds[first], bounds[until]);
      }
    }
    ByteBuffer bytes = lines.bytes();
    try {
      log.write(bytes, now.toInstant());
    } catch (IOException e) {
      int whole = lines.messagesIn(bytes.position());
      boolean torn = bytes.position() > lines.lengthOf(whole);
      if (torn) {
        log.completeLater(bytes.limit(lines.lengthOf(whole + 1)));
      }
      throw new PartialWrite(e, Math.min(first + whole, until), torn && first + whole < until);
    }
    return until;
  }

  private boolean isMarker() {
    StampScanner stamp = new StampScanner();
    return stamp.scan(lines.bytes().array(), 0, lines.length()) && stamp.marker();
  }

  /** Ends the writing. The files stay. */
  synchronized void closeFiles() {
    closed = true;
    pods.forEach(log -> quietly("close a log", log::close));
  }

  /** Lets go of the root, once nothing more is packed or removed. */
  synchronized void release() {
    quietly("close the folder", root::close);
  }

  /** Deletes every folder that was made here and is still there. */
  synchronized void remove() {
    closed = true;
    Stream.concat(pods.stream(), ended.stream().map(EndedPod::log))
        .forEach(log -> quietly("remove a pod's folder", log::remove));
    release();
  }

  private PodLog current(int place, long dueNanos, Instant now) throws IOException {
    long generation = options.generation(place, dueNanos);
    if (generation > generations[place]) {
      while (!ended.isEmpty() && !ended.element().removeAt.isAfter(now)) {
        quietly("remove a pod's folder", ended.remove().log::remove);
      }
      PodLog old = pods.set(place, create(place, generation));
      generations[place] = generation;
      ended.add(new EndedPod(old, now.plus(CriOptions.ENDED_POD_KEPT)));
      old.close();
    }
    return pods.get(place);
  }

  private PodLog create(int place, long generation) throws IOException {
    PodFolder folder = PodFolder.create(root, rootPath, names.folder(place, generation));
    try {
      return new PodLog(folder, options.rotatedFiles());
    } catch (IOException e) {
      folder.deleteIfEmpty();
      throw e;
    }
  }

  @SuppressWarnings("StreamResourceLeak") // It stays open until release().
  private static SecureDirectoryStream<Path> open(Path folder) throws IOException {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new IOException("it is a file, and cri: needs a folder");
    }
    DirectoryStream<Path> opened = Files.newDirectoryStream(Files.createDirectories(folder));
    if (opened instanceof SecureDirectoryStream<Path> secure) {
      return secure;
    }
    opened.close();
    throw new IOException("cri: needs Linux");
  }

  /** For work that no message depends on. */
  private void quietly(String what, FileTask task) {
    try {
      task.run();
    } catch (IOException e) {
      LOG.warn("cannot {} in {}: {}", what, rootPath, TextFiles.reason(e));
    }
  }
}
