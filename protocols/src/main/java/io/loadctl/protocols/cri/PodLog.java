package io.loadctl.protocols.cri;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/**
 * One pod's log and its rotated files. As under a kubelet, the newest rotated file stays plain so
 * that a collector can finish it, and the older ones are packed. One thread writes and another
 * packs; packing itself holds no lock, so it stalls no writing.
 */
final class PodLog {
  private static final DateTimeFormatter SUFFIX = DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss");
  private static final String PACKED = ".gz";
  private static final String PACKING = ".tmp";
  private static final int BUFFER = 1 << 16;

  private final PodFolder folder;
  private final int rotatedFiles;

  /** Their names now, oldest first. */
  private final List<String> rotated = new ArrayList<>();

  private SeekableByteChannel current;
  private long size;

  /** The rest of a message that a full disk took only in part. */
  private ByteBuffer torn = ByteBuffer.allocate(0);

  private LocalDateTime lastRotation = LocalDateTime.MIN;
  private Instant checked = Instant.MIN;
  private String packing = "";
  private boolean removed;

  PodLog(PodFolder folder, int rotatedFiles) throws IOException {
    this.folder = folder;
    this.rotatedFiles = rotatedFiles;
    this.current = folder.createFile(PodNames.LOG);
  }

  synchronized long size() {
    return size;
  }

  /** Whether nothing was ever written. */
  synchronized boolean isNew() {
    return size == 0 && rotated.isEmpty();
  }

  /**
   * Writes as much as the disk takes, and leaves the buffer's position there. Nothing is taken
   * back, since a collector that sees a file shrink reads all of it again.
   */
  synchronized void write(ByteBuffer lines, Instant now) throws IOException {
    // Writing to a deleted file succeeds, and would count as sent.
    if (now.isAfter(checked.plusSeconds(1))) {
      if (!folder.exists()) {
        throw new IOException(
            "a pod's folder was deleted, as a kubelet does in its own folder; use another folder");
      }
      checked = now;
    }
    append(torn);
    append(lines);
  }

  /** Has these bytes written before any others. */
  synchronized void completeLater(ByteBuffer rest) {
    torn = ByteBuffer.allocate(rest.remaining()).put(rest).flip();
  }

  private void append(ByteBuffer bytes) throws IOException {
    if (!current.isOpen()) {
      current = folder.createFile(PodNames.LOG);
    }
    while (bytes.hasRemaining()) {
      size += current.write(bytes);
    }
  }

  synchronized void rotate(LocalDateTime now) throws IOException {
    append(torn);
    while (rotated.size() >= rotatedFiles) {
      folder.delete(rotated.remove(0));
    }
    // A name has only seconds, and a fast run rotates more than once in one.
    LocalDateTime second = now.withNano(0);
    lastRotation = second.isAfter(lastRotation) ? second : lastRotation.plusSeconds(1);
    String name = PodNames.LOG + "." + SUFFIX.format(lastRotation);
    folder.rename(PodNames.LOG, name);
    rotated.add(name);
    size = 0;
    // The next write makes the new file, and tries again if the disk is too full for that.
    current.close();
  }

  /** Packs every rotated file but the newest. */
  void pack() throws IOException {
    for (String name = beginPacking(); !name.isEmpty(); name = beginPacking()) {
      boolean whole = false;
      try {
        gzip(name);
        whole = true;
      } catch (NoSuchFileException e) {
        forget(name);
      } finally {
        endPacking(name, whole);
      }
    }
  }

  synchronized void close() throws IOException {
    current.close();
  }

  /** Deletes the files that were made here, and then the folders. */
  synchronized void remove() throws IOException {
    removed = true;
    current.close();
    for (String name : rotated) {
      folder.delete(name);
    }
    rotated.clear();
    if (!packing.isEmpty()) {
      folder.delete(packing);
      packing = "";
    }
    folder.delete(PodNames.LOG);
    folder.deleteIfEmpty();
  }

  private void gzip(String name) throws IOException {
    try (InputStream in = Channels.newInputStream(folder.openFile(name));
        OutputStream file = createPacking();
        OutputStream out = new GZIPOutputStream(file, BUFFER)) {
      in.transferTo(out);
    }
  }

  private synchronized String beginPacking() {
    String name =
        rotated.stream()
            .limit(Math.max(0, rotated.size() - 1))
            .filter(file -> !file.endsWith(PACKED))
            .findFirst()
            .orElse("");
    packing = name.isEmpty() ? "" : name + PACKING;
    return name;
  }

  private synchronized OutputStream createPacking() throws IOException {
    if (removed) {
      throw new NoSuchFileException(packing);
    }
    return Channels.newOutputStream(folder.createFile(packing));
  }

  private synchronized void forget(String name) {
    rotated.remove(name);
  }

  private synchronized void endPacking(String name, boolean whole) throws IOException {
    if (whole && rotated.contains(name)) {
      folder.rename(packing, name + PACKED);
      rotated.set(rotated.indexOf(name), name + PACKED);
      folder.delete(name);
    } else if (!packing.isEmpty()) {
      folder.delete(packing);
    }
    packing = "";
  }
}
