package io.loadctl.protocols.clickhouse;

/** Quotes a user's words, so that none of them is read as SQL. */
final class Sql {
  private Sql() {}

  static String name(String name) {
    return quoted("`", name);
  }

  static String string(String text) {
    return quoted("'", text);
  }

  private static String quoted(String quote, String text) {
    return quote + text.replace("\\", "\\\\").replace(quote, "\\" + quote) + quote;
  }
}
