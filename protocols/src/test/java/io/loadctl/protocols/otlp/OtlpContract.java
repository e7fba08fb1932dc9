package io.loadctl.protocols.otlp;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.request.RecordContract;
import io.loadctl.traffic.pattern.Patterns;
import io.loadctl.traffic.stamp.Stamps;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsPartialSuccess;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceResponse;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.logs.v1.SeverityNumber;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What OTLP means over both transports, read with OpenTelemetry's own classes. */
abstract class OtlpContract extends RecordContract {
  private final List<ExportLogsServiceRequest> requests = new CopyOnWriteArrayList<>();

  /** As the Collector answers a full success: present and empty. */
  private volatile ExportLogsPartialSuccess partial = ExportLogsPartialSuccess.getDefaultInstance();

  final ExportLogsServiceResponse store(ExportLogsServiceRequest request) {
    requests.add(request);
    return ExportLogsServiceResponse.newBuilder().setPartialSuccess(partial).build();
  }

  @Override
  protected List<String> received() {
    return records().stream().map(record -> record.getBody().getStringValue()).toList();
  }

  @Test
  void timeLevelHostAndTagAreInFieldsOfTheirOwn() throws Exception {
    Driver driver =
        ship(
            1,
            "pattern",
            Patterns.quote(AWKWARD),
            "tag",
            "shop",
            "priority",
            "local3.=warning",
            "resource",
            "region=eu-1",
            "attribute",
            "order=seq");

    assertThat(ledger(driver)).isEqualTo("1 0 0");
    assertThat(texts(resources().get(0).getResource().getAttributesList()))
        .isEqualTo(Map.of("service.name", "shop", "host.name", HOST, "region", "eu-1"));
    LogRecord record = records().get(0);
    assertThat(record.getBody().getStringValue()).isEqualTo(AWKWARD);
    assertThat(record.getTimeUnixNano()).isEqualTo(dueNanos);
    assertThat(record.getObservedTimeUnixNano()).isEqualTo(dueNanos);
    assertThat(record.getSeverityNumber()).isEqualTo(SeverityNumber.SEVERITY_NUMBER_WARN);
    assertThat(record.getSeverityText()).isEqualTo("warning");
    assertThat(texts(record.getAttributesList()))
        .containsOnly(entry("facility", "local3"), entry("order", "0"));
  }

  @Test
  void aPoolGivesSoManyResourcesAndEachKeepsItsOwnRecordsInOrder() throws Exception {
    ship(500, "pattern", "seq", "resource", "pod=pool(7, uuid)");

    assertThat(requests).hasSize(1);
    assertThat(resources().stream().map(ResourceLogs::getResource))
        .hasSize(7)
        .doesNotHaveDuplicates();
    assertThat(received()).hasSize(500).doesNotHaveDuplicates();
    assertThat(resources())
        .allSatisfy(
            resource ->
                assertThat(
                        records(resource)
                            .map(record -> Integer.valueOf(record.getBody().getStringValue()))
                            .toList())
                    .hasSizeBetween(71, 72)
                    .isSorted());
  }

  @Test
  void everySizeAroundTheLimitsOfAVarintArrivesWhole() throws Exception {
    ship(600, "size", "40..160");
    ship(150, "size", "16250..16420");

    assertThat(received().subList(0, 600)).allMatch(text -> text.matches(".{40,160}"));
    assertThat(received().subList(600, 750)).allMatch(text -> text.matches(".{16250,16420}"));
  }

  @Test
  void aStampInAFieldLeavesTheBodyAlone() throws Exception {
    ship(1, "pattern", Patterns.quote("as it is"), "verify", "fleet", "stamp-in", "field");

    assertThat(received()).containsExactly("as it is");
    assertThat(texts(records().get(0).getAttributesList()).get("loadctl"))
        .startsWith("lcd")
        .hasSize(Stamps.BYTES);
  }

  @Test
  void requestsAreCompressedAndHoldAtMostTheBatchSize() throws Exception {
    Driver driver = ship(1200, "compression", "gzip", "in-flight", "3");

    assertThat(ledger(driver)).isEqualTo("1200 0 0");
    assertThat(requests.stream().map(each -> records(each.getResourceLogs(0)).count()))
        .containsExactlyInAnyOrder(512L, 512L, 176L);
  }

  @ParameterizedTest
  @CsvSource({"0, 250 0 0", "120, 130 120 0", "250, 0 250 0", "251, 0 0 250"})
  void aPartialSuccessIsJudgedByItsCountAndNeverSentAgain(long rejected, String ledger)
      throws Exception {
    partial =
        partial.toBuilder().setRejectedLogRecords(rejected).setErrorMessage("too old").build();

    Driver driver = ship(250);

    assertThat(ledger(driver)).isEqualTo(ledger);
    assertThat(driver.problems()).allMatch("it rejected log records: too old"::equals);
    assertThat(requests).hasSize(1);
  }

  @Test
  void aReplayedLineThatIsNotUtf8StillGivesAValidString(@TempDir Path folder) throws Exception {
    Path log = Files.write(folder.resolve("log"), HexFormat.of().parseHex("61fffec3a9"));

    assertThat(ledger(ship(1, "replay", log.toString()))).isEqualTo("1 0 0");
    assertThat(records().get(0).getBody().getStringValue()).isEqualTo("a��é");
  }

  private List<ResourceLogs> resources() {
    return requests.stream().flatMap(each -> each.getResourceLogsList().stream()).toList();
  }

  final List<LogRecord> records() {
    return resources().stream().flatMap(OtlpContract::records).toList();
  }

  private static Stream<LogRecord> records(ResourceLogs resource) {
    return resource.getScopeLogsList().stream().flatMap(each -> each.getLogRecordsList().stream());
  }

  private static Map<String, String> texts(List<KeyValue> attributes) {
    return attributes.stream()
        .collect(toMap(KeyValue::getKey, each -> each.getValue().getStringValue()));
  }
}
