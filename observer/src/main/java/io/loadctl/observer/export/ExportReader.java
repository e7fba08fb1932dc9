package io.loadctl.observer.export;

import io.loadctl.observer.Intake;
import io.loadctl.observer.LineStream;
import io.loadctl.protocols.receiver.Lines;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.io.InputStream;

/**
 * Counts the stamps in whole files or objects, one after another, in bounded memory. Use one for
 * many files, on its intake's thread.
 */
public final class ExportReader {
  private final Intake intake;
  private final TextWindow text = new TextWindow();
  private final JsonRecords json = new JsonRecords(text);
  private final StampScanner stamp = new StampScanner();

  public ExportReader(Intake intake) {
    this.intake = intake;
  }

  /**
   * Reads the stream to its end, and closes it.
   *
   * @param name of the file or object; only an ending such as {@code .csv} matters
   * @throws IOException if some of it could not be read. What came before that is counted. The
   *     message does not repeat the name.
   */
  public void read(String name, InputStream in) throws IOException {
    Unpacking.eachText(name, in, this::readText);
  }

  private void readText(String name, InputStream in) throws IOException {
    text.open(in);
    LineStream lines = intake.exportedLines();
    intake.begin();
    try {
      text.readMore();
      CsvRecords csv = CsvRecords.ifCsv(name, text);
      while (text.at < text.size || text.readMore()) {
        if (!json.read(lines) && (csv == null || !csv.readRow(lines))) {
          readLine(lines);
        }
      }
    } finally {
      lines.flush();
      intake.end(text.position());
    }
  }

  private void readLine(LineStream lines) throws IOException {
    int end = Lines.end(text.bytes, text.at, text.size, (byte) '\n');
    if (end < text.size && text.bytes[end] == '\n') {
      if (end > text.at && (end > text.at + 1 || text.bytes[text.at] != '\r')) {
        lines.accept(text.bytes, text.at, text.bytes[end - 1] == '\r' ? end - 1 : end);
      }
      text.at = end + 1;
      return;
    }
    end = Lines.lineFeed(text.bytes, end, text.size);
    if (end < text.size || !text.readMore()) {
      end = end < text.size ? end + 1 : text.isFull() ? endOfPart() : text.size;
      lines.acceptAll(text.bytes, text.at, end);
      text.at = end;
    }
  }

  /** Where to cut a line that is too long to hold: between two messages, and never in a stamp. */
  private int endOfPart() {
    for (int end = text.size; end > text.at; end--) {
      if (text.bytes[end - 1] == 0) {
        return end;
      }
    }
    return stamp.scan(text.bytes, text.at, text.size)
        ? stamp.start() + Stamps.BYTES
        : text.size - Stamps.BYTES;
  }
}
