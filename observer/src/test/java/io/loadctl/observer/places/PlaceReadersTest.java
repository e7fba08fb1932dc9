package io.loadctl.observer.places;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.ClickHouse;
import io.loadctl.testkit.KafkaBroker;
import io.loadctl.testkit.LokiStandIn;
import io.loadctl.testkit.Minio;
import io.loadctl.testkit.OpenSearch;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.VictoriaLogs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.io.TempDir;

/** Each kind of place under the contract. */
class PlaceReadersTest {
  private final Path home;

  PlaceReadersTest(@TempDir Path home) {
    this.home = home;
  }

  private static String each(List<String> texts, String layout) {
    return texts.stream().map(layout::formatted).collect(Collectors.joining());
  }

  @Nested
  class Listener extends PlaceReaderContract {
    private final int port = Ports.free();

    @Override
    protected String place() {
      return "listen:tcp://127.0.0.1:" + port;
    }

    @Override
    protected void deliver(List<String> texts) throws IOException {
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
        socket.getOutputStream().write(each(texts, "%s\n").getBytes(UTF_8));
      }
    }
  }

  @Nested
  class FilesOfAWildcard extends PlaceReaderContract {
    @Override
    protected String place() {
      return "file:" + home.resolve("*.log");
    }

    @Override
    protected void deliver(List<String> texts) throws IOException {
      Files.write(home.resolve(texts.size() + ".log"), texts, CREATE, APPEND);
    }
  }

  /** All messages of a second have one time, and more of them than a page holds. */
  @Nested
  class LokiLines extends PlaceReaderContract {
    final LokiStandIn loki = new LokiStandIn(300, mode());

    LokiLines() throws IOException {}

    LokiStandIn.Mode mode() {
      return LokiStandIn.Mode.SINGLE_BINARY;
    }

    @AfterEach
    void stop() {
      loki.close();
    }

    @Override
    protected String place() {
      return loki.url();
    }

    @Override
    protected SearchSpec search() {
      return SearchSpec.newBuilder()
          .setQuery("{job=\"load\"}")
          .addHeaders("X-Scope-OrgID=" + LokiStandIn.TENANT)
          .build();
    }

    @Override
    protected void deliver(List<String> texts) {
      Instant second = Instant.now().truncatedTo(ChronoUnit.SECONDS);
      for (int i = 0; i < texts.size(); i++) {
        add("load", i < 700 ? second : second.plusNanos(i), texts.get(i));
        add("not selected", second, texts.get(i));
      }
    }

    void add(String job, Instant time, String text) {
      loki.add(Map.of("job", job), time, text);
    }
  }

  /** With no selector, in streams as a Loki target names them and as Loki does for OTLP. */
  @Nested
  class LokiWithResentBatches extends LokiLines {
    private static final List<Map<String, String>> STREAMS =
        List.of(
            Map.of("job", "loadctl"),
            Map.of("job", "loadctl", "service_name", "shop"),
            Map.of("service_name", "a"),
            Map.of("service_name", "b"));

    LokiWithResentBatches() throws IOException {}

    @Override
    protected SearchSpec search() {
      return super.search().toBuilder().clearQuery().build();
    }

    /** Only one stream is resent, so one ingester meets the limit sooner than the other. */
    @Override
    protected void deliver(List<String> texts) {
      Instant now = Instant.now();
      for (int copy = 0; copy < 3; copy++) {
        for (int i = 0; i < texts.size(); i++) {
          int stream = i < 100 ? i % 2 : i % 10 == 0 ? 3 : 2;
          if (copy == 0 || stream == 2) {
            loki.add(STREAMS.get(stream), now.plusNanos(20_000L * i), texts.get(i));
          }
        }
      }
    }
  }

  @Nested
  class LokiMicroservicesWithResentBatches extends LokiWithResentBatches {
    LokiMicroservicesWithResentBatches() throws IOException {}

    @Override
    LokiStandIn.Mode mode() {
      return LokiStandIn.Mode.MICROSERVICES;
    }
  }

  @Nested
  class LokiMetadata extends LokiLines {
    LokiMetadata() throws IOException {}

    @Override
    protected SearchSpec search() {
      return super.search().toBuilder().setField("loadctl").build();
    }

    @Override
    void add(String job, Instant time, String text) {
      loki.add(Map.of("job", job, "loadctl", text), time, "a line without a stamp");
    }
  }

  @Nested
  @Slow
  class RealVictoriaLogs extends PlaceReaderContract {
    private final VictoriaLogs logs = VictoriaLogs.start(home);

    @AfterEach
    void stop() {
      logs.close();
    }

    @Override
    protected String place() {
      return "victorialogs+" + logs.url();
    }

    @Override
    protected SearchSpec search() {
      return SearchSpec.newBuilder().setQuery("job:a or job:b").setField("*").build();
    }

    @Override
    protected void deliver(List<String> texts) {
      logs.insert(each(texts, "{\"_msg\":\"parsed\",\"rest\":\"%s\",\"job\":\"b\"}\n"));
      logs.insert(each(texts, "{\"_msg\":\"%s\",\"job\":\"not selected\"}\n"));
    }
  }

  @Nested
  @Slow
  class RealClickHouse extends PlaceReaderContract {
    private final ClickHouse house = ClickHouse.start(home);

    RealClickHouse() throws IOException {}

    @AfterEach
    void stop() {
      house.close();
    }

    @Override
    protected String place() {
      return house.createLogs("otel_logs");
    }

    @Override
    protected void deliver(List<String> texts) {
      house.insert("otel_logs", texts);
    }
  }

  @Nested
  @Slow
  class RealMinio extends PlaceReaderContract {
    private final Minio minio = Minio.start(home);
    private int uploads;

    RealMinio() throws IOException {}

    @AfterEach
    void stop() {
      minio.close();
    }

    @Override
    protected Map<String, String> environment() {
      return minio.environment();
    }

    @Override
    protected String place() {
      return "s3://logs/contract/";
    }

    @Override
    protected void deliver(List<String> texts) {
      minio.put("contract/" + uploads++, each(texts, "%s\n"));
      minio.put("contract-not-selected/" + uploads, each(texts, "%s\n"));
    }
  }

  @Nested
  @Slow
  class RealKafka extends PlaceReaderContract {
    private final String kcat = Programs.require("kcat").toString();
    private final KafkaBroker broker = KafkaBroker.start(home);

    @AfterEach
    void stop() {
      broker.close();
    }

    @Override
    protected String place() throws IOException {
      deliver(List.of("makes the topic"));
      return "kafka://" + broker.address() + "/contract";
    }

    @Override
    protected void deliver(List<String> texts) throws IOException {
      String file = Files.write(home.resolve("records"), texts).toString();
      assertThat(Child.run(kcat, "-P", "-b", broker.address(), "-t", "contract", "-l", file).exit())
          .isZero();
    }
  }

  @Nested
  @Slow
  class RealOpenSearch extends PlaceReaderContract {
    private final OpenSearch search = OpenSearch.shared();

    @Override
    protected String place() {
      return search.url() + "/contract";
    }

    @Override
    protected void deliver(List<String> texts) {
      // Both fields are searched, and a copy within one document is no duplicate.
      String documents = "{\"index\":{}}\n{\"message\":\"%1$s\",\"log\":\"%1$s\"}\n";
      search.request("POST", "/contract/_bulk?refresh=true", each(texts, documents));
    }
  }

  /** As Elasticsearch's template for the Collector's default mapping, logs-otel@mappings. */
  @Nested
  @Slow
  class RealOpenSearchWithTheCollectorsMapping extends PlaceReaderContract {
    private final OpenSearch search = OpenSearch.shared();

    @Override
    protected String place() {
      search.request(
          "PUT",
          "/otel",
          """
          {"mappings":{"properties":{"body":{"properties":{"text":{"type":"match_only_text"}}},
          "message":{"type":"alias","path":"body.text"}}}}""");
      return search.url() + "/otel";
    }

    @Override
    protected void deliver(List<String> texts) {
      String documents = "{\"create\":{}}\n{\"body\":{\"text\":\"%s\"}}\n";
      search.request("POST", "/otel/_bulk?refresh=true", each(texts, documents));
    }
  }
}
