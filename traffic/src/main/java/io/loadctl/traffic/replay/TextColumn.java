package io.loadctl.traffic.replay;

import static io.loadctl.traffic.input.BadInputException.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.UnsafeByteOperations;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import java.io.IOException;
import java.nio.ByteBuffer;

/** An element whose text for message {@code i} is entry {@code i} of a list on disk, in rounds. */
final class TextColumn implements Element {
  /** Keeps the index within one mapping. */
  private static final int MAX_ENTRIES = 500_000_000;

  /** The sign of an entry marks a text that some formats must escape or repair. */
  private static final int SPECIAL = Integer.MIN_VALUE;

  private final ByteBuffer text;

  /** 0, and then where each entry ends. */
  private final ByteBuffer ends;

  private final int entries;
  private final int longest;
  private final int longestEscaped;
  private final boolean plain;

  /** Some entry holds a line end or NUL. In most files none does, and only JSON escapes. */
  private final boolean breaksFrames;

  /** Some entry is not valid UTF-8. */
  private final boolean hasInvalidUtf8;

  private TextColumn(Writer written) throws IOException {
    this.text = written.text.map();
    this.ends = written.ends.map();
    this.entries = written.entries;
    this.longest = written.longest;
    this.longestEscaped = written.longestEscaped;
    this.plain = written.plain;
    this.breaksFrames = written.breaksFrames;
    this.hasInvalidUtf8 = written.hasInvalidUtf8;
  }

  int entries() {
    return entries;
  }

  boolean isBlank() {
    return longest == 0;
  }

  /** Whether every entry is written as it is, under this escape. */
  boolean isVerbatim(Escape escape) {
    boolean escapes = escape == Escape.JSON ? !plain : breaksFrames && escape != Escape.NONE;
    return !escapes && !needsRepair(escape);
  }

  private boolean needsRepair(Escape escape) {
    return hasInvalidUtf8 && (escape == Escape.JSON || escape == Escape.UTF8);
  }

  @Override
  public Step compile(CompileContext context) {
    Escape escape = context.escape();
    boolean verbatim = isVerbatim(escape);
    byte[] unescaped = new byte[verbatim ? 0 : longestEscaped];
    Utf8Repair repair = needsRepair(escape) ? new Utf8Repair(unescaped) : null;
    return new Step(verbatim ? longest : longestEscaped, plain) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        int entry = (int) (turn % entries) * Integer.BYTES;
        int start = ends.getInt(entry) & ~SPECIAL;
        int end = ends.getInt(entry + Integer.BYTES);
        int length = (end & ~SPECIAL) - start;
        if (end >= 0 || verbatim) {
          text.get(start, out, at, length);
          return at + length;
        }
        text.get(start, unescaped, 0, length);
        return escape.apply(unescaped, 0, repair == null ? length : repair.apply(length), out, at);
      }
    };
  }

  /** Collects the entries. */
  static final class Writer {
    private final Spool.File text;
    private final Spool.File ends;
    private long bytes;
    private int entries;
    private int longest;
    private int longestEscaped;
    private boolean plain = true;
    private boolean breaksFrames;
    private boolean hasInvalidUtf8;

    Writer(Spool spool) throws IOException {
      this.text = spool.newFile();
      this.ends = spool.newFile();
      ends.out().writeInt(0);
    }

    /** Returns by how many bytes the entry can grow when it is escaped. */
    int add(byte[] line, int from, int to) throws IOException {
      int length = to - from;
      int escaped = length;
      for (int i = from; i < to; i++) {
        if (Escape.isSpecial(line[i])) {
          escaped += line[i] < ' ' && line[i] != '\t' ? Escape.MAX_GROWTH - 1 : 1;
          breaksFrames |= line[i] == '\r' || line[i] == '\n' || line[i] == 0;
        }
      }
      plain &= escaped == length;
      boolean valid = UnsafeByteOperations.unsafeWrap(line, from, length).isValidUtf8();
      if (!valid) {
        hasInvalidUtf8 = true;
        escaped += new String(line, from, length, UTF_8).getBytes(UTF_8).length - length;
      }
      bytes += length;
      require(escaped <= Step.MAX_BYTES, "longer than the limit of 1 MiB");
      if (bytes > Integer.MAX_VALUE || entries == MAX_ENTRIES) {
        throw new BadInputException("the file passes the limit of 2 GB or 500 million lines");
      }
      text.out().write(line, from, length);
      ends.out().writeInt((int) bytes | (escaped > length || !valid ? SPECIAL : 0));
      longest = Math.max(longest, length);
      longestEscaped = Math.max(longestEscaped, escaped);
      entries++;
      return escaped - length;
    }

    TextColumn finish() throws IOException {
      return new TextColumn(this);
    }
  }
}
