package io.loadctl.traffic.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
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

  /** As {@link #read}. What is neither UTF-16 nor valid UTF-8 is taken for Windows-1252. */
  public static String decode(byte[] bytes) {
    String text;
    try {
      text = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      text = new String(bytes, Charset.forName("windows-1252"));
    }
    if (text.indexOf('\0') >= 0) {
      throw new BadInputException("this is not a text file; save it as plain text in UTF-8");
    }
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace('\r', '\n');
  }

  /** UTF-16 where a file's first bytes show it, with or without a mark, and otherwise UTF-8. */
  public static Charset charsetOf(byte[] head) {
    if (head.length < 2) {
      return UTF_8;
    }
    if ((head[0] == (byte) 0xff && head[1] == (byte) 0xfe) || (head[0] != 0 && head[1] == 0)) {
      return UTF_16LE;
    }
    if ((head[0] == (byte) 0xfe && head[1] == (byte) 0xff) || (head[0] == 0 && head[1] != 0)) {
      return UTF_16BE;
    }
    return UTF_8;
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
