package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Answers Loki's queries by the rules of its {@code pkg/loghttp} and its query limits: the tenant
 * header is needed, {@code start} is inclusive and {@code end} is not, a page has a limit and no
 * cursor. It refuses any LogQL beyond the little that it knows.
 *
 * <p>Repeats follow {@code pkg/ingester} and {@code pkg/iter}. A repeat of a stream's last line is
 * dropped, and any other is stored, as it is once the first copy has left the head block. A count
 * includes both copies, and a log query gives one.
 */
public final class LokiStandIn implements AutoCloseable {
  public static final String TENANT = "team-a";

  private static final Duration MAX_QUERY_LENGTH = Duration.ofHours(721);
  private static final Pattern SELECTOR = Pattern.compile("\\{([^}]+)}");
  private static final Pattern MATCHER = Pattern.compile("(\\w+)(=~|!=|=)\"([^\"]+)\"");
  private static final Pattern STAGE =
      Pattern.compile("\\s*(?:(\\|=|\\|~|!~)|\\| (\\w+)(=~|!~))\\s*\"([^\"\\\\]*)\"");
  private static final Pattern COUNT =
      Pattern.compile("(?s)sum\\(count_over_time\\((.*) \\[(\\d+m?s)]\\)\\)");

  /** How Loki is deployed. */
  public enum Mode {
    /** The ingester drops repeats, and then applies the limit. */
    SINGLE_BINARY,
    /** Each of two ingesters applies the limit, and then the querier drops repeats. */
    MICROSERVICES
  }

  private record Entry(Map<String, String> labels, long nanos, String line) {}

  private final Queue<Entry> entries = new ConcurrentLinkedQueue<>();
  private final Map<Map<String, String>, Entry> lastLines = new ConcurrentHashMap<>();
  private final HttpServer server;
  private final int maxEntries;
  private final Mode mode;

  public LokiStandIn(int maxEntries) throws IOException {
    this(maxEntries, Mode.SINGLE_BINARY);
  }

  /** Starts one with this {@code max_entries_limit_per_query}. */
  public LokiStandIn(int maxEntries, Mode mode) throws IOException {
    this.maxEntries = maxEntries;
    this.mode = mode;
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/loki/api/v1/", this::answer);
    server.start();
  }

  public String url() {
    return "loki+http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Answers give structured metadata among the labels, so here it is one of them. */
  public void add(Map<String, String> labels, Instant time, String line) {
    Entry entry = new Entry(labels, ChronoUnit.NANOS.between(Instant.EPOCH, time), line);
    if (!entry.equals(lastLines.put(labels, entry))) {
      entries.add(entry);
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    Map<String, String> form = new HashMap<>();
    for (String pair : exchange.getRequestURI().getRawQuery().split("&", -1)) {
      form.put(pair.split("=", 2)[0], URLDecoder.decode(pair.split("=", 2)[1], UTF_8));
    }
    String path = exchange.getRequestURI().getPath();
    try (exchange) {
      try {
        if (!TENANT.equals(exchange.getRequestHeaders().getFirst("X-Scope-OrgID"))) {
          reply(exchange, 401, "no org id\n");
        } else if (path.endsWith("/query_range") && form.containsKey("step")) {
          reply(exchange, 200, counts(form).toString());
        } else if (path.endsWith("/query_range")) {
          reply(exchange, 200, lines(form).toString());
        } else if (path.endsWith("/query")) {
          reply(exchange, 200, count(form).toString());
        } else {
          reply(exchange, 404, "404 page not found\n");
        }
      } catch (IllegalArgumentException e) {
        reply(exchange, 400, String.valueOf(e.getMessage()));
      }
    }
  }

  private ObjectNode lines(Map<String, String> form) {
    int limit = Integer.parseInt(form.getOrDefault("limit", "100"));
    check(limit > 0, "limit must be a positive value");
    check(
        limit <= maxEntries,
        "max entries limit per query exceeded, limit > max_entries_limit_per_query (%d > %d)"
            .formatted(limit, maxEntries));
    Comparator<Entry> forward = Comparator.comparingLong(Entry::nanos);
    ObjectNode answer = success("streams");
    Map<Map<String, String>, ArrayNode> streams = new HashMap<>();
    Comparator<Entry> order =
        "forward".equalsIgnoreCase(form.get("direction")) ? forward : forward.reversed();
    long ingesterLimit = mode == Mode.MICROSERVICES ? limit : Long.MAX_VALUE;
    select(form.getOrDefault("query", ""), nanos(form, "start"), nanos(form, "end")).stream()
        .collect(Collectors.partitioningBy(entry -> entry.labels().hashCode() % 2 == 0))
        .values()
        .stream()
        .flatMap(ingester -> ingester.stream().sorted(order).limit(ingesterLimit))
        .distinct()
        .sorted(order)
        .limit(limit)
        .forEach(
            entry ->
                streams
                    .computeIfAbsent(entry.labels(), labels -> addStream(answer, labels))
                    .addArray()
                    .add(Long.toString(entry.nanos()))
                    .add(entry.line()));
    return answer;
  }

  private static ArrayNode addStream(ObjectNode answer, Map<String, String> labels) {
    ObjectNode stream = answer.withArray("/data/result").addObject();
    labels.forEach(stream.putObject("stream")::put);
    return stream.putArray("values");
  }

  /** A range leaves its start out, and has its end. */
  private ObjectNode count(Map<String, String> form) {
    Matcher query = COUNT.matcher(form.getOrDefault("query", ""));
    check(query.matches(), "log queries are not supported as an instant query type");
    long end = nanos(form, "time");
    long unitNanos = query.group(2).endsWith("ms") ? 1_000_000 : 1_000_000_000;
    long start = end - unitNanos * Long.parseLong(query.group(2).replaceAll("\\D", ""));
    check(start < end, "a range must be longer than 0");
    int count = select(query.group(1), start + 1, end + 1).size();
    ObjectNode answer = success("vector");
    if (count > 0) {
      ObjectNode sample = answer.withArray("/data/result").addObject();
      sample.putObject("metric");
      sample.putArray("value").add(end / 1e9).add(Integer.toString(count));
    }
    return answer;
  }

  /** The same query at each step from the start to the end. */
  private ObjectNode counts(Map<String, String> form) {
    long step = Duration.parse("PT" + form.get("step")).toNanos();
    long start = nanos(form, "start");
    long end = nanos(form, "end");
    check((end - start) / step <= 11_000, "exceeded maximum resolution of 11,000 points");
    ObjectNode answer = success("matrix");
    ArrayNode samples = answer.arrayNode();
    for (long time = start; time <= end; time += step) {
      JsonNode sample =
          count(Map.of("query", form.getOrDefault("query", ""), "time", Long.toString(time)))
              .at("/data/result/0/value");
      if (sample.isArray()) {
        samples.add(sample);
      }
    }
    if (!samples.isEmpty()) {
      answer.withArray("/data/result").addObject().set("values", samples);
    }
    return answer;
  }

  private List<Entry> select(String query, long start, long end) {
    check(end >= start, "end timestamp must not be before start time");
    check(end - start <= MAX_QUERY_LENGTH.toNanos(), "the query time range exceeds the limit");
    Matcher selector = SELECTOR.matcher(query);
    check(selector.lookingAt(), "parse error at line 1, col 1: syntax error");
    Predicate<Entry> wanted = entry -> entry.nanos() >= start && entry.nanos() < end;
    for (String matcher : selector.group(1).split(", *", -1)) {
      wanted = wanted.and(streams(matcher));
    }
    Matcher stage = STAGE.matcher(query);
    for (int at = selector.end(); at < query.length(); at = stage.end()) {
      check(stage.region(at, query.length()).lookingAt(), "parse error at col " + at);
      wanted = wanted.and(filter(stage.group(1), stage.group(2), stage.group(3), stage.group(4)));
    }
    return List.copyOf(entries).stream().filter(wanted).toList();
  }

  private static Predicate<Entry> streams(String text) {
    Matcher matcher = MATCHER.matcher(text);
    check(matcher.matches(), "parse error: syntax error in " + text);
    String operator = matcher.group(2);
    Pattern value = Pattern.compile(matcher.group(3), operator.equals("=~") ? 0 : Pattern.LITERAL);
    return entry ->
        value.matcher(entry.labels().getOrDefault(matcher.group(1), "")).matches()
            != operator.equals("!=");
  }

  /** An expression may match anywhere in a line, but must match the whole of a label. */
  private static Predicate<Entry> filter(String ofLine, String label, String ofLabel, String text) {
    Pattern regex = Pattern.compile(text, "|=".equals(ofLine) ? Pattern.LITERAL : 0);
    return label == null
        ? entry -> regex.matcher(entry.line()).find() != ofLine.equals("!~")
        : entry ->
            regex.matcher(entry.labels().getOrDefault(label, "")).matches() != ofLabel.equals("!~");
  }

  /** A number of up to ten digits is in seconds. */
  private static long nanos(Map<String, String> form, String name) {
    String text = form.getOrDefault(name, "");
    return Long.parseLong(text) * (text.length() <= 10 ? 1_000_000_000 : 1);
  }

  private static ObjectNode success(String type) {
    ObjectNode answer = JsonNodeFactory.instance.objectNode().put("status", "success");
    answer.putObject("data").put("resultType", type).putArray("result");
    return answer;
  }

  private static void check(boolean condition, String problem) {
    if (!condition) {
      throw new IllegalArgumentException(problem);
    }
  }

  private static void reply(HttpExchange exchange, int status, String body) throws IOException {
    byte[] bytes = body.getBytes(UTF_8);
    String type = status == 200 ? "application/json" : "text/plain; charset=utf-8";
    exchange.getResponseHeaders().set("Content-Type", type);
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
