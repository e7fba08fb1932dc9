package io.loadctl.traffic.replay;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Scope;
import io.loadctl.traffic.pattern.Step;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** An element whose text for message {@code i} is line {@code i} of a file, round and round. */
public final class Replay implements Element {
  /** Keeps the index within one mapping. */
  private static final int MAX_LINES = 500_000_000;

  private static final int BUFFER = 1 << 16;

  /** The sign of an entry marks a line that some formats must escape. */
  private static final int SPECIAL = Integer.MIN_VALUE;

  private final ByteBuffer text;

  /** 0, and then where each line ends. */
  private final ByteBuffer ends;

  private final int lines;
  private final int longestLine;
  private final int longest;
  private final int longestEscaped;
  private final boolean plain;

  /** Some line holds a carriage return or NUL. In most files none does, and only JSON escapes. */
  private final boolean breaksFrames;

  private Replay(Spool spool, ByteBuffer text, ByteBuffer ends) {
    this.text = text;
    this.ends = ends;
    this.lines = spool.lines;
    this.longestLine = spool.longestLine;
    this.longest = spool.longest;
    this.longestEscaped = spool.longestEscaped;
    this.plain = spool.plain;
    this.breaksFrames = spool.breaksFrames;
  }

  public static Replay open(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file);
        FileChannel text = temporary();
        FileChannel ends = temporary()) {
      Spool spool = new Spool(buffered(text), new DataOutputStream(buffered(ends)));
      LineSplitter.read(in, spool);
      spool.finish();
      return new Replay(spool, map(text), map(ends));
    }
  }

  /** How many lines are not blank. */
  public int lines() {
    return lines;
  }

  /** The index of the message with the longest text. */
  public int longestLine() {
    return longestLine;
  }

  @Override
  public Step compile(Scope scope) {
    Escape escape = scope.escape();
    byte[] unescaped = new byte[plain || escape == Escape.NONE ? 0 : longest];
    boolean verbatim = escape == Escape.NONE || (escape != Escape.JSON && !breaksFrames);
    return new Step(verbatim ? longest : longestEscaped, plain) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        int entry = (int) (turn % lines) * Integer.BYTES;
        int start = ends.getInt(entry) & ~SPECIAL;
        int end = ends.getInt(entry + Integer.BYTES);
        int length = (end & ~SPECIAL) - start;
        if (end >= 0 || verbatim) {
          text.get(start, out, at, length);
          return at + length;
        }
        text.get(start, unescaped, 0, length);
        return escape.apply(unescaped, 0, length, out, at);
      }
    };
  }

  /** Its name is removed at once, so nothing is left behind however the process ends. */
  private static FileChannel temporary() throws IOException {
    try {
      return FileChannel.open(
          Files.createTempFile("loadctl-replay", ""), READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      String folder = System.getProperty("java.io.tmpdir");
      throw new IOException("its index needs a writable " + folder, e);
    }
  }

  private static OutputStream buffered(FileChannel file) {
    return new BufferedOutputStream(Channels.newOutputStream(file), BUFFER);
  }

  private static ByteBuffer map(FileChannel file) throws IOException {
    return file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
  }

  private static final class Spool implements LineSplitter.Consumer {
    private final OutputStream text;
    private final DataOutputStream ends;
    private long bytes;
    int lines;
    int longestLine;
    int longest;
    int longestEscaped;
    boolean plain = true;
    boolean breaksFrames;

    Spool(OutputStream text, DataOutputStream ends) throws IOException {
      this.text = text;
      this.ends = ends;
      ends.writeInt(0);
    }

    @Override
    public void accept(byte[] line, int length) throws IOException {
      int escaped = length;
      for (int i = 0; i < length; i++) {
        if (Escape.isSpecial(line[i])) {
          escaped += line[i] < ' ' && line[i] != '\t' ? Escape.MAX_GROWTH - 1 : 1;
          breaksFrames |= line[i] == '\r' || line[i] == '\n' || line[i] == 0;
        }
      }
      bytes += length;
      if (escaped > Step.MAX_BYTES) {
        throw new BadInputException("longer than the limit of 1 MiB");
      }
      if (bytes > Integer.MAX_VALUE || lines == MAX_LINES) {
        throw new BadInputException("the file passes the limit of 2 GB or 500 million lines");
      }
      text.write(line, 0, length);
      ends.writeInt((int) bytes | (escaped > length ? SPECIAL : 0));
      longestLine = length > longest ? lines : longestLine;
      longest = Math.max(longest, length);
      longestEscaped = Math.max(longestEscaped, escaped);
      plain &= escaped == length;
      lines++;
    }

    void finish() throws IOException {
      if (lines == 0) {
        throw new BadInputException("there are no lines in it");
      }
      text.flush();
      ends.flush();
    }
  }
}
