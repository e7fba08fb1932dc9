package io.loadctl.traffic.input;

import com.glaforge.i18n.io.CharsetToolkit;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;

/** Reads text files as people really save them, so that every parser sees clean lines. */
public final class TextFiles {
  /** A file is held as bytes, as characters and as text at once, and then as what it means. */
  private static final int HEAP_PER_BYTE = 6;

  private TextFiles() {}

  /** The file's text without a byte order mark, and with {@code \n} as its only line end. */
  public static String read(Path file, int maxBytes) {
    try (InputStream in = Files.newInputStream(file)) {
      long room = Runtime.getRuntime().maxMemory() / HEAP_PER_BYTE;
      byte[] bytes = in.readNBytes((int) Math.min(maxBytes, room) + 1);
      if (bytes.length > room && room < maxBytes) {
        throw new BadInputException(
            file.toString(),
            String.format(
                Locale.ROOT,
                "larger than the %,d bytes that this process has memory for; give it more, like LOADCTL_JAVA_OPTS=-Xmx1g",
                room));
      }
      if (bytes.length > maxBytes) {
        throw new BadInputException(
            file.toString(),
            String.format(Locale.ROOT, "larger than the limit of %,d bytes", maxBytes));
      }
      return BadInputException.at(file.toString(), () -> decode(bytes));
    } catch (IOException e) {
      throw new BadInputException(file.toString(), "cannot read it: " + reason(e));
    }
  }

  /** As {@link #read}. */
  public static String decode(byte[] bytes) {
    String text = text(bytes, bytes.length);
    if (text.indexOf('\0') >= 0) {
      throw new BadInputException("this is not a text file; save it as plain text in UTF-8");
    }
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace('\r', '\n');
  }

  /**
   * The first bytes of an array as UTF-8, Windows-1252, or UTF-16 with a byte order mark. A
   * statistical detector will not do: it takes a short "größe" in Windows-1252 for Greek.
   */
  public static String text(byte[] bytes, int length) {
    // The library does not look at the last six bytes that it is given.
    byte[] padded = new byte[length + 6];
    System.arraycopy(bytes, 0, padded, 0, length);
    Charset charset = new CharsetToolkit(padded, Charset.forName("windows-1252")).guessEncoding();
    return new String(bytes, 0, length, charset);
  }

  /** Why a file operation failed, in words; Java's own message is often only the path. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = e instanceof FileSystemException f ? f.getReason() : e.getMessage();
    return reason == null || reason.isEmpty()
        ? e.getClass().getSimpleName()
        : Character.toLowerCase(reason.charAt(0)) + reason.substring(1);
  }
}
