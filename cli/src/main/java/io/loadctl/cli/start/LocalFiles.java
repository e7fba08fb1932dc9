package io.loadctl.cli.start;

import com.google.common.hash.Hashing;
import com.google.common.hash.HashingOutputStream;
import com.google.common.io.ByteStreams;
import io.loadctl.cli.exit.Signals;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.spec.Settings;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The user's files that a spec refers to, by hash. */
public final class LocalFiles implements Settings.Files, FileSource {
  private static final long MAX_BYTES = 1L << 30;
  private static final int MAX_TEXT_BYTES = 8 << 20;

  private final Map<String, FileRef> byName = new LinkedHashMap<>();
  private final Map<String, Path> byHash = new LinkedHashMap<>();

  private final List<Path> inputs = new ArrayList<>();

  /** Takes note of a file; {@code -} is standard input. */
  @Override
  public FileRef add(String name) {
    return byName.computeIfAbsent(name, unused -> sayingWhatItWaitsFor(name, () -> read(name)));
  }

  @Override
  public String text(String name) {
    Path path = noteInput(name);
    return sayingWhatItWaitsFor(name, () -> TextFiles.read(path, MAX_TEXT_BYTES));
  }

  /** A pipe that stays open would otherwise look like a hang. */
  private static <T> T sayingWhatItWaitsFor(String name, Supplier<T> reading) {
    if (!name.equals("-") && new File(name).isFile()) {
      return reading.get();
    }
    CompletableFuture<Boolean> slow =
        new CompletableFuture<Boolean>().completeOnTimeout(true, 1, TimeUnit.SECONDS);
    CompletableFuture<Void> notice =
        slow.thenRun(
            () ->
                System.err.println(
                    "waiting for the end of "
                        + (name.equals("-") ? "standard input" : name)
                        + ": all of it is read before the run starts"));
    try {
      return reading.get();
    } finally {
      notice.cancel(false);
    }
  }

  @Override
  public Path open(FileRef ref) throws IOException {
    Path path = byHash.get(ref.getSha256());
    if (path == null) {
      throw new NoSuchFileException(ref.getName());
    }
    return path;
  }

  /** Every file that the run was described with. */
  List<Path> inputs() {
    return inputs;
  }

  public Path noteInput(String name) {
    Path path = Path.of(name.equals("-") ? "/dev/stdin" : name);
    inputs.add(path);
    return path;
  }

  public Collection<FileRef> all() {
    return byName.values();
  }

  private FileRef read(String name) {
    try {
      Path path = noteInput(name);
      boolean regular = !name.equals("-") && Files.isRegularFile(path);
      if (regular) {
        checkSize(name, Files.size(path));
      }
      try (InputStream in = name.equals("-") ? System.in : Files.newInputStream(path)) {
        // A pipe can be read only once, and every agent needs it.
        Path spool = regular ? null : Files.createTempFile("loadctl", ".input");
        FileRef ref = hash(name, in, spool);
        byHash.put(ref.getSha256(), spool == null ? path : spool);
        return ref;
      }
    } catch (IOException e) {
      throw new BadInputException("cannot read " + name + ": " + TextFiles.reason(e));
    } catch (InvalidPathException e) {
      throw new BadInputException("\"" + name + "\" is not a file's name");
    }
  }

  private static FileRef hash(String name, InputStream in, @Nullable Path spool)
      throws IOException {
    if (spool != null) {
      Signals.deleteOnExit(spool);
    }
    try (var copy =
        new HashingOutputStream(
            Hashing.sha256(),
            spool == null ? OutputStream.nullOutputStream() : Files.newOutputStream(spool))) {
      long bytes = ByteStreams.limit(in, MAX_BYTES + 1).transferTo(copy);
      checkSize(name, bytes);
      return FileRef.newBuilder()
          .setName(name)
          .setBytes(bytes)
          .setSha256(copy.hash().toString())
          .build();
    }
  }

  private static void checkSize(String name, long bytes) {
    BadInputException.require(bytes <= MAX_BYTES, name + " is larger than the limit of 1 GiB");
  }
}
