package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.ClickHouse;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Minio;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.ScriptedHttp;
import io.loadctl.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Both stores as users meet them, with a real MinIO and a real ClickHouse. */
@Slow
class S3AndClickHouseIT {
  private static final String DAMAGE = "received=99895 lost=105 duplicates=7 corrupt=3";

  private static Path home;
  private static Minio minio;

  /** The 100,000 messages of the run {@code audit}, as a faulty pipeline has left them. */
  private static List<String> damaged;

  @BeforeAll
  static void sendAndDamage(@TempDir Path directory) throws IOException {
    home = directory;
    minio = Minio.start(home);
    Child.Result sent =
        new Loadctl(home)
            .line(
                "start --name audit --count 100000 --rate max --target file:sent.log --verify later");
    assertThat(sent.exit()).as("%s", sent).isZero();
    damaged = new ArrayList<>(Files.readAllLines(home.resolve("sent.log")).subList(0, 99_900));
    damaged.subList(50_000, 50_005).clear();
    damaged.addAll(List.copyOf(damaged.subList(10, 17)));
    for (int line : List.of(1_000, 40_000, 90_000)) {
      damaged.set(line, damaged.get(line).replaceFirst(". lcd", "# lcd"));
    }
  }

  @AfterAll
  static void stopServer() {
    if (minio != null) {
      minio.close();
    }
  }

  private static Child.Result run(Map<String, String> environment, String line) {
    ProcessBuilder command = new Loadctl(home).command(line.split(" "));
    command.environment().putAll(environment);
    return Child.run(command);
  }

  private static JsonNode verify(String place) {
    Child.Result result = run(minio.environment(), "verify audit --json " + place);
    assertThat(result.exit()).as("%s", result).isEqualTo(3);
    return Loadctl.json(result).get("delivery");
  }

  private static byte[] gzip(List<String> lines) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(String.join("\n", lines).getBytes(UTF_8));
    }
    return packed.toByteArray();
  }

  @Test
  void moreObjectsThanOneListingHoldsGiveTheExactDamage() throws IOException {
    String folder = "archive/" + LocalDate.now(ZoneOffset.UTC);
    int perObject = 90;
    for (int first = 0; first < damaged.size(); first += perObject) {
      List<String> lines = damaged.subList(first, Math.min(first + perObject, damaged.size()));
      minio.put(folder + "/part é+" + first, gzip(lines));
    }
    minio.put("archive/2001-01-01/not-of-these-dates", gzip(damaged.subList(0, 10)));

    assertFigures(verify("s3://logs/archive/{date:yyyy-MM-dd}/"), DAMAGE + " latency_ms=absent");
  }

  @Test
  void anObjectThatCannotBeReadMakesMessagesUnconfirmedAndNotLost() throws IOException {
    minio.put("broken/whole.log", String.join("\n", damaged.subList(0, 1000)));
    minio.put("broken/cut.gz", Arrays.copyOf(gzip(damaged.subList(1000, 2000)), 12));

    JsonNode delivery = verify("s3://logs/broken/");

    assertFigures(delivery, "received=1000 unconfirmed=99000 lost=absent");
    assertThat(delivery.get("notes").toString()).contains("broken/cut.gz");
  }

  @Test
  void aRunWithNoEndHasLiveFiguresOfATable(@TempDir Path own) throws IOException {
    try (ClickHouse house = ClickHouse.start(own)) {
      LiveStoreCheck.assertCounted(
          own, house.createLogs("live"), line -> house.insert("live", List.of(line)));
    }
  }

  @Test
  void aTableGivesTheExactDamage() throws IOException {
    try (ClickHouse house = ClickHouse.start(home)) {
      String table = house.createLogs("otel_logs");
      house.insert("otel_logs", damaged);

      assertFigures(verify(table), DAMAGE + " latency_ms=absent");
    }
  }

  @Test
  void aTableIsTheTargetAndThePlaceOfOneRun(@TempDir Path data) throws IOException {
    try (ClickHouse house = ClickHouse.start(data)) {
      String table = house.createLogs("app") + "?columns=text:Body,time:Timestamp";

      JsonNode report =
          Loadctl.json(
              run(
                  Map.of(),
                  "start --json --count 2000 --rate 2k --drain 2s --target %1$s --verify %1$s"
                      .formatted(table)));

      assertFigures(report.get("delivery"), "received=2000 lost=0 duplicates=0 corrupt=0");
      assertThat(house.query("SELECT count() FROM app WHERE Body LIKE '% lcd%'"))
          .isEqualTo("2000\n");
    }
  }

  @Test
  void aJoinedSinkFollowsTheBucketOfADetachedRun(@TempDir Path data) {
    try (Receiver shipper = Receiver.tcp().keeping();
        Fleet fleet = Fleet.onLoopback(data).coordinators(1, "").agents(1).ready()) {
      fleet
          .environment(minio.environment())
          .start(
              "sink --listen tcp://127.0.0.1:0 --allow-target "
                  + minio.url().replace("http://", ""))
          .awaitOutput("joined");
      String id =
          fleet
              .run(
                  "start --detach --agents 1 --count 500 --rate 500 --drain 5s --verify s3://logs/live/ --target "
                      + shipper.url())
              .out()
              .strip();
      Child waiting = fleet.start("wait --json " + id);
      AtomicInteger uploaded = new AtomicInteger();
      fleet.until(
          () -> {
            List<String> all = shipper.messages();
            int first = uploaded.getAndSet(all.size());
            if (first < all.size()) {
              minio.put("live/" + first, String.join("\n", all.subList(first, all.size())));
            }
            return !waiting.isAlive();
          });

      JsonNode delivery = Loadctl.json(waiting.finish()).get("delivery");
      assertFigures(delivery, "received=500 lost=0 duplicates=0 corrupt=0 silence_s=absent");
      assertThat(delivery.path("poll_interval_ms").asDouble()).isGreaterThanOrEqualTo(1000);
    }
  }

  /** The SDK alone would ask it for keys, for the region, and to choose its defaults. */
  @Test
  void theMetadataAddressIsNotAskedUnlessTheUserSaysSo() throws IOException {
    try (ScriptedHttp metadata = new ScriptedHttp(request -> ScriptedHttp.Reply.OK)) {
      ProcessBuilder command = new Loadctl(home).command("verify", "audit", "s3://logs/empty/");
      Map<String, String> environment = command.environment();
      environment.putAll(minio.environment());
      environment.put("AWS_EC2_METADATA_SERVICE_ENDPOINT", metadata.url());
      environment.put("AWS_DEFAULTS_MODE", "auto");
      environment.remove("AWS_EC2_METADATA_DISABLED");
      Child.Result withKeys = Child.run(command);
      environment.keySet().removeAll(List.of("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"));
      Child.Result withoutKeys = Child.run(command);

      assertThat(withKeys.out()).contains("no message of this run is in s3:");
      assertThat(withoutKeys.err()).contains("no keys", "AWS_EC2_METADATA_DISABLED=false");
      assertThat(metadata.requests()).isEmpty();
    }
  }
}
