package io.loadctl.cli.logger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;

/** One entry for {@code --journald}: {@code KEY=VALUE} lines, up to the first blank one. */
record JournalEntry(List<String> fields) {
  private static final String SOCKET = "/run/systemd/journal/socket";
  private static final String MESSAGE = "MESSAGE=";
  private static final int MOST_FIELDS = 1024;

  /** Several MESSAGE lines become one field of several lines. */
  static JournalEntry read(InputStream in) throws IOException {
    List<String> fields = new ArrayList<>();
    StringBuilder message = new StringBuilder();
    int messageAt = -1;
    int room = LoggerSettings.LONGEST_TEXT;
    for (String line = line(in, room); !line.isEmpty(); line = line(in, room)) {
      room -= line.length();
      if (!line.startsWith(MESSAGE)) {
        fields.add(line);
      } else if (messageAt < 0) {
        messageAt = fields.size();
        fields.add(line);
        message.append(line);
      } else {
        message.append('\n').append(line, MESSAGE.length(), line.length());
      }
      if (fields.size() > MOST_FIELDS) {
        throw new LoggerException("maximum input lines (" + MOST_FIELDS + ") exceeded");
      }
    }
    if (messageAt >= 0) {
      fields.set(messageAt, message.toString());
    }
    return new JournalEntry(fields);
  }

  private static String line(InputStream in, int room) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
      if (line.length() >= room) {
        throw unwritten("it is larger than 16 MiB");
      }
      line.append((char) next);
    }
    return line.toString().stripTrailing();
  }

  void send() {
    String datagram = datagram();
    try (BlockingSocket journal = UnixDatagrams.connect(SOCKET)) {
      journal.send(datagram);
    } catch (NoSuchFileException noJournal) {
      // systemd's own library counts this as success, so that programs run on hosts without it.
    } catch (IOException e) {
      throw unwritten(TextFiles.reason(e));
    }
  }

  /** The journal's native protocol: a value with a line break goes with its length. */
  private String datagram() {
    if (fields.isEmpty()) {
      throw unwritten("it has no fields");
    }
    StringBuilder datagram = new StringBuilder();
    boolean identified = false;
    for (String field : fields) {
      int equals = field.indexOf('=');
      if (equals < 1) {
        throw unwritten("'" + field + "' is not KEY=VALUE");
      }
      identified |= field.startsWith("SYSLOG_IDENTIFIER=");
      String value = field.substring(equals + 1);
      datagram.append(field, 0, equals);
      datagram.append(value.contains("\n") ? "\n" + littleEndian(value.length()) : "=");
      datagram.append(value).append('\n');
    }
    return datagram + (identified ? "" : "SYSLOG_IDENTIFIER=logger\n");
  }

  private static String littleEndian(long length) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    return new String(bytes.putLong(length).array(), ISO_8859_1);
  }

  private static LoggerException unwritten(String reason) {
    return new LoggerException("journald entry could not be written: " + reason);
  }
}
