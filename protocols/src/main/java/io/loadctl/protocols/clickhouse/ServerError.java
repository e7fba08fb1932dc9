package io.loadctl.protocols.clickhouse;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An error as ClickHouse writes it into an answer, whatever the status. */
record ServerError(int code, String message) {
  private static final Pattern TEXT =
      Pattern.compile(
          "Code: (\\d{1,5})[.,] [^:]*::\\w+: (.*?)(?:, e\\.what\\(\\).*)?$", Pattern.MULTILINE);

  static Optional<ServerError> in(String answer) {
    Matcher found = TEXT.matcher(answer);
    return found.find()
        ? Optional.of(new ServerError(Integer.parseInt(found.group(1)), found.group(2)))
        : Optional.empty();
  }
}
