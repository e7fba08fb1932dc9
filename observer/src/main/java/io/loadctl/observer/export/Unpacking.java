package io.loadctl.observer.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.loadctl.protocols.receiver.ForeignFormats;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ReaderInputStream;

/**
 * Finds the texts in a file by its first bytes, whatever its name is. A format in which stamps
 * cannot be seen is refused, because read as text it would show as lost messages.
 */
final class Unpacking {
  /** Firehose compresses CloudWatch's gzip once more, and a download may put that in a zip file. */
  private static final int MAX_LAYERS = 4;

  private static final int BUFFER_BYTES = 32 << 10;
  private static final int TAR_MAGIC_AT = 257;
  private static final int OPENING_BYTES = TAR_MAGIC_AT + 6;

  /** Takes one text, in UTF-8. */
  @FunctionalInterface
  interface Texts {
    void read(String name, InputStream text) throws IOException;
  }

  private Unpacking() {}

  /** Closes the stream. */
  static void eachText(String name, InputStream in, Texts texts) throws IOException {
    try {
      unpack(name, in, 0, texts);
    } catch (EOFException e) {
      throw new IOException("it is cut off", e);
    } catch (StackOverflowError e) {
      // The JDK calls itself once for each empty gzip member.
      throw new IOException("its gzip data is damaged", e);
    }
  }

  private static void unpack(String name, InputStream packed, int layers, Texts texts)
      throws IOException {
    try (InputStream in = new NeverEmpty(packed)) {
      if (layers > MAX_LAYERS) {
        throw new IOException("it is compressed more than " + MAX_LAYERS + " times; unpack it");
      }
      in.mark(OPENING_BYTES);
      byte[] opening = in.readNBytes(OPENING_BYTES);
      in.reset();
      String start = new String(opening, ISO_8859_1);
      String compression = ForeignFormats.compression(opening, opening.length);
      if (compression.equals("gzip")) {
        unpack(name, new GZIPInputStream(in, BUFFER_BYTES), layers + 1, texts);
      } else if (compression.equals("zstd")) {
        unpack(name, new ZstdInputStreamNoFinalizer(in), layers + 1, texts);
      } else if (!compression.isEmpty()) {
        throw new IOException(
            "it is compressed with " + compression + "; unpack it, or use gzip, zstd or zip");
      } else if (start.startsWith("PK\3\4")) {
        unzip(in, layers, texts);
      } else if (start.startsWith("\377\376") || start.startsWith("\376\377")) {
        InputStreamReader wide = new InputStreamReader(in, UTF_16);
        texts.read(name, ReaderInputStream.builder().setReader(wide).setCharset(UTF_8).get());
      } else {
        refuseBinary(start);
        in.skipNBytes(start.startsWith("\357\273\277") ? 3 : 0);
        texts.read(name, in);
      }
    }
  }

  private static void unzip(InputStream in, int layers, Texts texts) throws IOException {
    try (ZipInputStream zip = new ZipInputStream(in, ISO_8859_1)) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        // A workbook stores equal texts once, which would hide every duplicate.
        if (entry.getName().startsWith("xl/")) {
          throw new IOException("it is a spreadsheet; save it as CSV");
        }
        unpack(entry.getName(), CloseShieldInputStream.wrap(zip), layers + 1, texts);
      }
    } catch (IllegalArgumentException e) {
      throw new IOException("its zip data is damaged", e);
    }
  }

  private static void refuseBinary(String start) throws IOException {
    if (start.startsWith("ustar\0", TAR_MAGIC_AT) || start.startsWith("ustar ", TAR_MAGIC_AT)) {
      throw new IOException("it is a tar archive; unpack it, and name the folder");
    }
    if (start.startsWith("PAR1\25") || start.startsWith("Obj\1") || start.startsWith("LPKSHHRH")) {
      throw new IOException(
          "it is Parquet, Avro or a systemd journal; export it as lines, JSON or CSV");
    }
  }

  /**
   * {@link GZIPInputStream} looks for another member only if bytes are available at once. From a
   * pipe or a socket it would stop early, with no error.
   */
  private static final class NeverEmpty extends BufferedInputStream {
    NeverEmpty(InputStream in) {
      super(in, BUFFER_BYTES);
    }

    @Override
    public synchronized int available() {
      return 1;
    }
  }
}
