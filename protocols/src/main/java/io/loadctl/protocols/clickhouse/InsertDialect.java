package io.loadctl.protocols.clickhouse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.loadctl.protocols.transport.http.HttpDialect;
import io.loadctl.protocols.transport.http.HttpReply;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.traffic.format.Envelope;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;

/** An {@code INSERT} of JSON rows, and what ClickHouse's answer says about them. */
final class InsertDialect implements HttpDialect {
  private static final int NO_SUCH_COLUMN = 16;

  /** It comes with status 408, though rows may be written. */
  private static final int TIMEOUT = 159;

  /**
   * No such column, a read-only user, no rights and a wrong password. Some releases answer these
   * with 500, though they come before any row is read.
   */
  private static final Set<Integer> REFUSED = Set.of(NO_SUCH_COLUMN, 164, 497, 516);

  private static final int TOO_MANY_QUERIES = 202;

  /**
   * Out of memory, a replica that is read-only, and too many parts. They pass, but may come from a
   * view's table, after the rows were written to this one.
   */
  private static final Set<Integer> OVERLOADED = Set.of(241, 242, 252);

  private final TableAddress address;

  InsertDialect(TableAddress address) {
    this.address = address;
  }

  @Override
  public String contentType() {
    return "application/x-ndjson";
  }

  @Override
  public Envelope.Factory envelope() {
    return (fields, format, plain) -> new RowEnvelope(address.filledColumns(), fields, plain);
  }

  /**
   * The statement lists the columns. Without that, ClickHouse ignores the members that the table
   * lacks, and acknowledges empty rows. The URL's other options are settings, and are passed on.
   */
  @Override
  public String requestPath(String given) {
    String insert =
        "INSERT INTO %s (%s) FORMAT JSONEachRow"
            .formatted(
                address.inSql(),
                address.filledColumns().values().stream().map(Sql::name).collect(joining(", ")));
    String settings =
        Arrays.stream(given.split("[?&]"))
            .skip(1)
            .filter(option -> !option.startsWith(TableAddress.COLUMNS + "="))
            .map(option -> "&" + option)
            .collect(joining());
    return address.server().getRawPath()
        + "?date_time_input_format=best_effort&query="
        + URLEncoder.encode(insert, UTF_8)
        + settings;
  }

  @Override
  public Answer judge(HttpReply reply, int records) {
    if (reply.isSuccess() && reply.text().isBlank()) {
      return Answer.ACCEPTED;
    }
    Optional<ServerError> error = ServerError.in(reply.text());
    int code = error.map(ServerError::code).orElse(0);
    String problem = reply.problem(error.map(ServerError::message).orElse(reply.text()));
    if (reply.isSuccess()) {
      return new Answer.Unknown(problem);
    }
    if (code == TOO_MANY_QUERIES || OVERLOADED.contains(code)) {
      return reply.retry(problem, code != TOO_MANY_QUERIES);
    }
    if (REFUSED.contains(code)) {
      boolean hint = code == NO_SUCH_COLUMN && address.namedColumns().isEmpty();
      return new Answer.Refused(
          hint ? problem + "; name the table's columns, like ?columns=text:message" : problem);
    }
    return code == TIMEOUT
        ? new Answer.Unknown(problem)
        : reply.plainRefusal(reply.status(), problem);
  }
}
