package io.loadctl.protocols.clickhouse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.SearchServer;
import io.loadctl.protocols.transport.ServerText;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Reads an answer in {@code TabSeparated}, which keeps every byte of a text. A query that fails
 * after its first rows has status 200, and its error follows them, even in the middle of a row. So
 * each of our queries ends its rows with a number, and anything else ends the answer as a failure.
 */
final class AnswerRows implements SearchServer.Pieces {
  private static final int MAX_ROW_BYTES = 64 << 20;
  private static final Pattern NUMBER = Pattern.compile("\\d{1,18}");
  private static final String ESCAPES = "bfrnt0";
  private static final String ESCAPED = "\b\f\r\n\t\0";

  /** The values before the number, and the number. */
  record Row(List<byte[]> values, long number) {
    String text(int index) {
      return new String(values.get(index), UTF_8);
    }
  }

  private final SearchServer server;
  private final int valuesPerRow;
  private final Consumer<Row> rows;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  AnswerRows(SearchServer server, int valuesPerRow, Consumer<Row> rows) {
    this.server = server;
    this.valuesPerRow = valuesPerRow;
    this.rows = rows;
  }

  @Override
  public void accept(ByteBuffer piece) throws SearchException {
    byte[] bytes = new byte[piece.remaining()];
    piece.get(bytes);
    int from = 0;
    for (int at = 0; at < bytes.length; at++) {
      if (bytes[at] == '\n') {
        line.write(bytes, from, at - from);
        if (!take(line.toByteArray())) {
          line.write(bytes, at, bytes.length - at);
          throw failure();
        }
        line.reset();
        from = at + 1;
      }
    }
    line.write(bytes, from, bytes.length - from);
    if (line.size() > MAX_ROW_BYTES) {
      throw server.problem("a row is larger than " + (MAX_ROW_BYTES >> 20) + " MiB", false);
    }
  }

  /** Fails unless the answer ended with a row. */
  void end() throws SearchException {
    if (line.size() > 0) {
      throw failure();
    }
  }

  private SearchException failure() {
    return server.problem(
        ServerError.in(line.toString(UTF_8))
            .map(error -> "the query failed: " + ServerText.clean(error.message()))
            .orElse("its answer was cut short, or is not from ClickHouse"),
        false);
  }

  private boolean take(byte[] row) {
    List<byte[]> values = new ArrayList<>();
    int from = 0;
    int to = 0;
    // Escapes are undone in place, since that only shortens the row.
    for (int at = 0; at < row.length; at++) {
      if (row[at] == '\t') {
        values.add(Arrays.copyOfRange(row, from, to));
        from = to;
      } else if (row[at] == '\\' && at + 1 < row.length) {
        int known = ESCAPES.indexOf(row[++at]);
        row[to++] = known < 0 ? row[at] : (byte) ESCAPED.charAt(known);
      } else {
        row[to++] = row[at];
      }
    }
    String number = new String(row, from, to - from, ISO_8859_1);
    if (values.size() != valuesPerRow || !NUMBER.matcher(number).matches()) {
      return false;
    }
    rows.accept(new Row(values, Long.parseLong(number)));
    return true;
  }
}
