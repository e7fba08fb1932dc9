package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.pattern.Step;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** Splits a file of any size into lines of UTF-8, however it was saved, in constant memory. */
public final class LineSplitter {
  /** Takes each line that is not blank, without its line end. */
  public interface Consumer {
    void accept(byte[] line, int length) throws IOException;
  }

  private static final int CHUNK = 1 << 16;
  private static final long MAX_BYTES = 2_000_000_000;
  private static final String GZIP = "1f8b";
  private static final Map<String, String> OTHER_PACKERS =
      Map.of("504b0304", "zip", "425a6839", "bzip2", "fd377a58", "xz", "28b52ffd", "zstd");

  private final Consumer consumer;
  private final byte end;
  private final byte[] line = new byte[Step.MAX_BYTES + 1];
  private int length;
  private final long maxBytes;
  private long number = 1;
  private long bytes;

  private LineSplitter(Consumer consumer, byte end, long maxBytes) {
    this.maxBytes = maxBytes;
    this.consumer = consumer;
    this.end = end;
  }

  /** Reads a file of up to 2 GB, once it is unpacked. */
  public static void read(InputStream file, Consumer consumer) throws IOException {
    read(file, consumer, MAX_BYTES);
  }

  /** Reads a file of any size, for a consumer that keeps none of it. */
  public static void readUnlimited(InputStream file, Consumer consumer) throws IOException {
    read(file, consumer, Long.MAX_VALUE);
  }

  private static void read(InputStream file, Consumer consumer, long maxBytes) throws IOException {
    InputStream in = new BufferedInputStream(file, CHUNK);
    if (magic(in).startsWith(GZIP)) {
      try (InputStream unpacked = new GZIPInputStream(in, CHUNK)) {
        readText(new BufferedInputStream(unpacked, CHUNK), consumer, maxBytes);
      }
    } else {
      readText(in, consumer, maxBytes);
    }
  }

  private static void readText(InputStream in, Consumer consumer, long maxBytes)
      throws IOException {
    skipLeadingNuls(in);
    String packer = OTHER_PACKERS.get(magic(in));
    if (packer != null) {
      throw new BadInputException("this is a " + packer + " file; unpack it, or pack it with gzip");
    }
    byte[] head = peek(in, CHUNK);
    Charset charset = TextFiles.charsetOf(head);
    String start = new String(head, charset);
    if (start.lines().limit(1).anyMatch(first -> first.indexOf('\0') >= 0)) {
      throw new BadInputException("this is not a text file; save it as plain text in UTF-8");
    }
    // Elsewhere a lone carriage return belongs to its line, as in a progress bar.
    boolean oldMac = start.indexOf('\r') >= 0 && start.indexOf('\n') < 0;
    LineSplitter lines = new LineSplitter(consumer, (byte) (oldMac ? '\r' : '\n'), maxBytes);
    if (charset.equals(UTF_8)) {
      byte[] chunk = new byte[CHUNK];
      for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
        lines.take(chunk, count);
      }
    } else {
      lines.transcode(new InputStreamReader(in, charset));
    }
    lines.finishLine();
  }

  /** After copytruncate, a writer that does not append leaves a hole of NULs before its lines. */
  private static void skipLeadingNuls(InputStream in) throws IOException {
    byte[] head = peek(in, 4);
    boolean wideCharacters = head.length == 4 && head[1] != 0 && head[2] == 0;
    boolean utf32 = HexFormat.of().formatHex(head).equals("0000feff");
    for (int nuls = CHUNK; nuls == CHUNK && !wideCharacters && !utf32; in.skipNBytes(nuls)) {
      byte[] chunk = peek(in, CHUNK);
      nuls = 0;
      while (nuls < chunk.length && chunk[nuls] == 0) {
        nuls++;
      }
    }
  }

  private void transcode(Reader in) throws IOException {
    char[] chunk = new char[CHUNK + 1];
    for (int count = in.read(chunk, 0, CHUNK); count >= 0; count = in.read(chunk, 0, CHUNK)) {
      int whole = count;
      if (Character.isHighSurrogate(chunk[count - 1])) {
        whole += Math.max(0, in.read(chunk, count, 1));
      }
      byte[] text = new String(chunk, 0, whole).getBytes(UTF_8);
      take(text, text.length);
    }
  }

  private void take(byte[] chunk, int count) throws IOException {
    bytes += count;
    if (bytes > maxBytes) {
      throw new BadInputException("unpacked, it is larger than the limit of 2 GB");
    }
    int from = 0;
    for (int at = 0; at < count; at++) {
      if (chunk[at] == end) {
        append(chunk, from, at);
        finishLine();
        from = at + 1;
      }
    }
    append(chunk, from, count);
  }

  private void append(byte[] chunk, int from, int to) {
    if (length + to - from > line.length) {
      throw new BadInputException("line " + number, "longer than the limit of 1 MiB");
    }
    System.arraycopy(chunk, from, line, length, to - from);
    length += to - from;
  }

  private void finishLine() throws IOException {
    while (length > 0 && line[length - 1] == '\r') {
      length--;
    }
    int seen = 0;
    boolean blank = true;
    for (int i = 0; i < length; i++) {
      seen |= line[i];
      blank &= line[i] == ' ' || line[i] == '\t';
    }
    try {
      if (seen < 0) {
        acceptBeyondAscii(Arrays.copyOf(line, length));
      } else if (!blank) {
        consumer.accept(line, length);
      }
    } catch (BadInputException e) {
      throw new BadInputException("line " + number, e.problem());
    }
    length = 0;
    number++;
  }

  /** A line that is not UTF-8 is taken for Windows-1252, so that every format can hold it. */
  private void acceptBeyondAscii(byte[] given) throws IOException {
    String text = new String(given, UTF_8);
    if (!Arrays.equals(text.getBytes(UTF_8), given)) {
      text = new String(given, Charset.forName("windows-1252"));
    }
    text = text.startsWith("\ufeff") ? text.substring(1) : text;
    if (!text.isBlank()) {
      byte[] clean = text.getBytes(UTF_8);
      consumer.accept(clean, clean.length);
    }
  }

  private static String magic(InputStream in) throws IOException {
    return HexFormat.of().formatHex(peek(in, 4));
  }

  private static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] head = in.readNBytes(count);
    in.reset();
    return head;
  }
}
