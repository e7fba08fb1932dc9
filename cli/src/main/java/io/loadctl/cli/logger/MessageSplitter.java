package io.loadctl.cli.logger;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Cuts operands or input into messages of at most {@code --size} bytes of text, and sends them. */
final class MessageSplitter {
  private static final int END = -1;
  private static final int HIGHEST_PRIORITY = 191;

  private final LoggerSettings settings;
  private final LoggerHeader header;
  private final Destination destination;
  private final StringBuilder text = new StringBuilder();
  private int priority;

  MessageSplitter(LoggerSettings settings, LoggerHeader header, Destination destination) {
    this.settings = settings;
    this.header = header;
    this.destination = destination;
    this.priority = settings.priority;
  }

  /** Words are joined while they fit, and a word that is too long by itself loses its end. */
  void sendWords(List<String> words) throws IOException {
    String oneHeader = header.now(priority);
    for (String word : words) {
      if (!text.isEmpty() && text.length() + 1 + word.length() > settings.size) {
        destination.send(oneHeader, take());
      }
      if (word.length() > settings.size) {
        destination.send(oneHeader, word.substring(0, settings.size));
      } else {
        text.append(text.isEmpty() ? "" : " ").append(word);
      }
    }
    if (!text.isEmpty()) {
      destination.send(oneHeader, take());
    }
  }

  /** Each line is a message, and a long line goes on in further messages. */
  void sendLines(InputStream in) throws IOException {
    if (settings.size == 0) {
      throw new LoggerException("--size must be at least 1");
    }
    int next = in.read();
    while (next != END) {
      if (settings.prioPrefix && next == '<') {
        next = readPrefix(in);
      }
      for (; next != END && next != '\n' && text.length() < settings.size; next = in.read()) {
        text.append((char) next);
      }
      if (!text.isEmpty() || !settings.skipEmpty) {
        destination.send(header.now(priority), take());
      }
      if (next == '\n') {
        next = in.read();
      }
    }
  }

  /**
   * Reads on from a {@code <} and returns the first byte that it has not dealt with. What turns out
   * to be no priority stays text. A priority holds until the next line that starts with {@code <}.
   */
  private int readPrefix(InputStream in) throws IOException {
    text.append('<');
    int number = 0;
    int next = in.read();
    for (; next >= '0' && next <= '9' && number <= HIGHEST_PRIORITY; next = in.read()) {
      number = number * 10 + next - '0';
      if (text.length() < LoggerSettings.LONGEST_TEXT) {
        text.append((char) next);
      }
    }
    priority = settings.priority;
    if (next == END || next == '\n') {
      return next;
    }
    text.append((char) next);
    if (next == '>' && number <= HIGHEST_PRIORITY) {
      text.setLength(0);
      priority = number < 8 ? (settings.priority & ~7) | number : number;
    }
    return in.read();
  }

  /** The text so far. It ends at a NUL, as it does in a C program. */
  private String take() {
    int nul = text.indexOf("\0");
    String taken = text.substring(0, nul < 0 ? text.length() : nul);
    text.setLength(0);
    return taken;
  }
}
