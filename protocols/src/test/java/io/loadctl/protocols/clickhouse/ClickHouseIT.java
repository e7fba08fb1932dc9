package io.loadctl.protocols.clickhouse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.Store.Hit;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.ClickHouse;
import io.loadctl.testkit.Slow;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.pattern.Patterns;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The target and the store, against a real server. */
@Slow
class ClickHouseIT extends ClickHouseContract {
  private static final AtomicInteger TABLES = new AtomicInteger();
  private static ClickHouse house;

  private final String table = "logs" + TABLES.incrementAndGet();
  private final String place = house.createLogs(table);

  @BeforeAll
  static void startServer(@TempDir Path home) throws IOException {
    house = ClickHouse.start(home);
  }

  @AfterAll
  static void stopServer() {
    if (house != null) {
      house.close();
    }
  }

  @Override
  protected String url() {
    return place + "?columns=text:Body";
  }

  @Override
  protected boolean keepsOrder() {
    return false;
  }

  @Override
  protected List<String> received() {
    return house.query("SELECT Body FROM " + table).lines().toList();
  }

  private static Store open(String entry, SearchSpec.Builder spec, String user, String password)
      throws IOException {
    Map<String, String> login =
        Map.of(SearchCredentials.USER, user, SearchCredentials.PASSWORD, password);
    return new ClickHouseDescriptor()
        .open(
            entry,
            spec.build(),
            new ReaderContext(login, AllowList.EVERYTHING, FileSource.NONE, () -> 0, 1));
  }

  private static Store open(String entry, SearchSpec.Builder spec) throws IOException {
    return open(entry, spec, "reader", ClickHouse.READERS_PASSWORD);
  }

  private static List<Hit> scan(Store store, String word) throws Exception {
    List<Hit> hits = new ArrayList<>();
    store.scan(word, Instant.now(), Child.PATIENCE, hits::add);
    return hits;
  }

  private static long count(Store store) throws Exception {
    return store.count("word", Instant.now(), Child.PATIENCE);
  }

  @Test
  void namesStayNamesAndATextComesBackAsItWasSent() throws Exception {
    house.query(
        """
        CREATE TABLE `a\\`'; b.c` (`the \\`"text` String, at DateTime, l String, n UInt8, t String, h String)
        ENGINE = Memory""");
    String url =
        house.url("a%60%27%3B%20b.c")
            + "?columns=text:the%20%60%22text,time:at,level:l,severity:n,tag:t,host:h";

    ship(
        1,
        "target",
        url,
        "pattern",
        Patterns.quote(AWKWARD),
        "tag",
        "shop",
        "priority",
        "user.=err");

    long second = TimeUnit.NANOSECONDS.toSeconds(dueNanos);
    assertThat(house.query("SELECT toUInt32(at), l, n, t, h FROM `a\\`'; b.c`"))
        .isEqualTo(second + "\terr\t17\tshop\t" + HOST + "\n");
    Hit hit = scan(open(url, SearchSpec.newBuilder()), "quoted").get(0);
    assertThat(hit.text()).isEqualTo(AWKWARD);
    assertThat(hit.nanos()).hasValue(TimeUnit.SECONDS.toNanos(second));
  }

  @Test
  void aTableThatLacksAColumnGetsNoEmptyRows() throws Exception {
    Driver driver = ship(3, "target", place);

    assertThat(ledger(driver)).isEqualTo("0 3 0");
    assertThat(driver.problems().get(0)).contains("No such column", "?columns=text:message");
    assertThat(received()).isEmpty();
  }

  @Test
  void everyByteOfATextIsRead() throws Exception {
    house.query("INSERT INTO %s (Body) VALUES ('word \\xff\\0\\b\\f\\r\\'\\\\n')".formatted(table));

    byte[] expected = "word ?\0\b\f\r'\\n".getBytes(UTF_8);
    expected[5] = (byte) 0xff;
    assertThat(scan(open(place, SearchSpec.newBuilder()), "word").get(0).bytes())
        .isEqualTo(expected);
  }

  @Test
  void oldRowsAreLeftOutUnlessTheConditionIsAboutTheirTime() throws Exception {
    house.query(
        "INSERT INTO %s (Timestamp, Body) SELECT now() - number * 50000, 'word' FROM numbers(5)"
            .formatted(table));
    Store store = open(place, SearchSpec.newBuilder());
    List<Hit> lastHour = new ArrayList<>();
    long hour = TimeUnit.HOURS.toNanos(1);
    store.scanBetween("word", dueNanos - hour, dueNanos + hour, Child.PATIENCE, lastHour::add);

    assertThat(lastHour).hasSize(1);
    assertThat(count(store)).isEqualTo(2);
    assertThat(count(open(place, SearchSpec.newBuilder().setQuery("Timestamp > 0 -- all"))))
        .isEqualTo(5);
  }

  @Test
  void anErrorAfterTheFirstRowsIsNoShortAnswer() throws Exception {
    house.query(
        "CREATE VIEW failing AS SELECT concat('word ', toString(number)) AS Body, number FROM system.numbers");
    Store store =
        open(
            house.url("failing"), SearchSpec.newBuilder().setQuery("NOT throwIf(number = 400000)"));
    AtomicInteger rows = new AtomicInteger();

    assertThatThrownBy(
            () -> store.scan("word", Instant.now(), Child.PATIENCE, hit -> rows.incrementAndGet()))
        .hasMessageEndingWith("the query failed: Value passed to 'throwIf' function is non zero");
    assertThat(rows).hasPositiveValue();
  }

  @Test
  void aProfileThatWouldCutTheAnswerInSilenceFailsInstead() throws Exception {
    house.query("INSERT INTO %s (Body) SELECT 'word' FROM numbers(200000)".formatted(table));

    assertThatThrownBy(() -> count(open(place, SearchSpec.newBuilder(), "impatient", "")))
        .hasMessageContaining("Limit for rows to read exceeded");
  }

  @Test
  void aMistakeInTheSetUpSaysWhatToChange() {
    SearchSpec.Builder plain = SearchSpec.newBuilder();

    assertThatThrownBy(() -> count(open(house.url("absent"), plain)))
        .hasMessageContaining("default.absent: there is no such table");
    assertThatThrownBy(() -> count(open(place, plain, "reader", "wrong")))
        .hasMessageContaining(SearchCredentials.PASSWORD);
    assertThatThrownBy(() -> count(open(place, plain.setField("Body) OR (1"))))
        .hasMessageEndingWith("the table has Timestamp, SeverityText, ServiceName, Body");
  }
}
