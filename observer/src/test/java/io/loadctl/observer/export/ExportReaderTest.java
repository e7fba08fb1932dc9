package io.loadctl.observer.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.TextNode;
import com.github.luben.zstd.Zstd;
import io.loadctl.observer.StampedRun;
import io.loadctl.proto.v1.SightingTotals;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExportReaderTest {
  private static final Pattern STAMP = Pattern.compile("lcd\\w{8}-\\w{32}");
  private static final String PATTERN = "(\"user \\\"bob\\\" said: größe, a;b \", randword)";

  private final StampedRun run =
      new StampedRun(content -> content.setPattern(PATTERN).setFormat("raw"));

  private static String json(String text) {
    return new TextNode(text).toString();
  }

  private static String quoted(String text) {
    return '"' + text.replace("\"", "\"\"") + '"';
  }

  private static String stampOf(String text) {
    Matcher stamp = STAMP.matcher(text);
    return stamp.find() ? stamp.group() : "";
  }

  private static String each(
      List<String> texts, String start, Function<String, String> row, String between, String end) {
    return texts.stream().map(row).collect(joining(between, start, end));
  }

  /** Laid out as the product of that name does it. */
  private static String export(String layout, List<String> texts) {
    Function<String, String> event =
        text -> "{\"message\":" + json(text) + ",\"tags\":[\"" + stampOf(text) + "\",\"b\"]}";
    return switch (layout) {
      case "lines" -> each(texts, "", text -> "[2026-01-01] " + text, "\r\n", "");
      case "nul" -> each(texts, "", text -> text, "\0", "\0");
      case "json-lines" -> each(texts, "", event, "\n", "\n");
      case "firehose" ->
          each(texts, "", text -> "{\"logEvents\":[" + event.apply(text), "]}", "]}");
      case "splunk-json" -> each(texts, "{\"preview\":false,\"results\":[", event, ",", "]}");
      case "sqlite" -> each(texts, "[", event, ",\n", "]\n");
      case "aws-cli" ->
          each(
              texts,
              "{\n  \"mean\": NaN,\n  \"events\": [\n",
              text ->
                  "    {\n      \"message\": %s,\n      \"id\": \"%s\"\n    }"
                      .formatted(json(text), stampOf(text)),
              ",\n",
              "\n  ],\n  \"searchedLogStreams\": []\n}\n");
      case "otlp" ->
          each(
              texts,
              "{\"resourceLogs\":[{\"scopeLogs\":[{\"logRecords\":[",
              text ->
                  "{\"body\":%1$s,\"attributes\":[{\"key\":\"log.record.original\",\"value\":%1$s}]}"
                      .formatted("{\"stringValue\":" + json(text) + "}"),
              ",",
              "]}]}]}\n");
      case "kibana" ->
          each(
              texts,
              "",
              text ->
                  "{\"_source\":{\"message\":%1$s},\"fields\":{\"message\":[%1$s]}}"
                      .formatted(json(text)),
              "\n",
              "\n");
      case "loki" ->
          each(texts, "{\"result\":[{\"values\":[", t -> "[\"1\"," + json(t) + "]", ",", "]}]}\n");
      case "splunk-csv" ->
          each(
              texts,
              "\"_time\",\"_raw\",tag,message\n",
              text -> "1," + quoted(text) + ",\"a\nb\"," + quoted(text),
              "\n",
              "\n");
      case "semicolons" ->
          each(
              texts,
              "\ufeffLogs of today\r\n\r\nDate;Message;Id\r\n",
              text -> "1,5;" + quoted(text) + ";" + stampOf(text),
              "\r\n",
              "");
      case "mac" -> each(texts, "level,message\r", text -> "info," + quoted(text), "\r", "\r");
      case "one-column" -> each(texts, "", ExportReaderTest::quoted, "\n", "\n");
      default -> throw new IllegalArgumentException(layout);
    };
  }

  private static SightingTotals read(StampedRun into, byte[] export) throws IOException {
    new ExportReader(into.intake).read("export", new ByteArrayInputStream(export));
    return into.totals();
  }

  private static void assertExact(StampedRun run, String layout, int count, boolean reversed)
      throws IOException {
    List<String> texts = new ArrayList<>(run.messages(count));
    texts.set(20, texts.get(20).replaceFirst("[aeiou]", "#"));
    texts.add(11, texts.get(10));
    texts.add(texts.get(3));
    texts.remove(5);
    if (reversed) {
      Collections.reverse(texts);
    }
    SightingTotals totals = read(run, export(layout, texts).getBytes(UTF_8));
    assertThat(run.seen()).hasSize(count - 1).doesNotContain(5);
    assertThat(totals.getArrivals()).isEqualTo(count + 1);
    assertThat(totals.getCorrupt()).isEqualTo(1);
    assertThat(totals.getNotJudged()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lines",
        "nul",
        "json-lines",
        "firehose",
        "splunk-json",
        "sqlite",
        "aws-cli",
        "otlp",
        "kibana",
        "loki",
        "splunk-csv",
        "semicolons",
        "mac",
        "one-column"
      })
  void eachLayoutShowsWhatIsMissingRepeatedAndChanged(String layout) throws IOException {
    assertExact(run, layout, 2_000, false);
  }

  @ParameterizedTest
  @CsvSource({
    "java-stacktrace,json-lines",
    "java-stacktrace,splunk-csv",
    "java-stacktrace,aws-cli",
    "json-app,splunk-json",
    "json-app,semicolons",
    "access-log,splunk-csv",
    "cef,lines"
  })
  void textsOfEveryKindAreJudgedAlsoInReverse(String preset, String layout) throws IOException {
    assertExact(StampedRun.ofPreset(preset), layout, 200, true);
  }

  @ParameterizedTest
  @ValueSource(strings = {"splunk-json", "firehose", "nul"})
  void oneLineMayBeLongerThanTheWindow(String layout) throws IOException {
    assertExact(run, layout, 60_000, false);
  }

  @Test
  void aDocumentIsKnownWhereverItsFirstKilobytesEnd() throws IOException {
    String message = run.messages(1).get(0);
    String rest = "\",\"b\":[null,false,-1.5e10,\"\\u00e9\"],\n\"m\":%1$s,\n\"copy\":%1$s}\n";
    int documents = 50;
    for (int less = 0; less < documents; less++) {
      read(
          run,
          ("{\n\"a\":\"" + "x".repeat(8190 - less) + rest.formatted(json(message)))
              .getBytes(UTF_8));
    }
    assertThat(run.totals().getArrivals()).isEqualTo(documents);
  }

  @Test
  void theLinesOfATextInReverseProveNoChange() throws IOException {
    StampedRun traces = StampedRun.ofPreset("java-stacktrace");
    List<String> lines = new ArrayList<>(String.join("\n", traces.messages(20)).lines().toList());
    Collections.reverse(lines);
    SightingTotals totals = read(traces, String.join("\n", lines).getBytes(UTF_8));
    assertThat(totals.getArrivals()).isEqualTo(20);
    assertThat(totals.getCorrupt()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"Starting up, please wait", "a,b\n1,\"never closed", "{\"cut\":", "[{\"a\":\"b"})
  void aStartThatOnlyLooksLikeCsvOrJsonChangesNoLine(String start) throws IOException {
    SightingTotals totals = read(run, (start + "\n" + lines(0, 50)).getBytes(UTF_8));
    assertThat(totals.getArrivals()).isEqualTo(50);
    assertThat(totals.getCorrupt() + totals.getNotJudged()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"splunk-csv", "splunk-json"})
  void rulesSeeOneRecordWithoutItsQuoting(String layout) throws IOException {
    run.judgedBy(List.of("secret"), List.of("\"bob\""));
    List<String> texts = new ArrayList<>(run.messages(5));
    texts.add(2, "a secret of somebody else");
    texts.set(4, texts.get(4).replace("bob", "secret"));
    SightingTotals totals = read(run, export(layout, texts).getBytes(UTF_8));
    assertThat(totals.getForbidden()).isEqualTo(1);
    assertThat(totals.getUnmatched()).isEqualTo(1);
  }

  @Test
  void compressedTextsAreReadInAnyNesting() throws IOException {
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(archive)) {
      zip.putNextEntry(new ZipEntry("logs/"));
      zip.putNextEntry(new ZipEntry("logs/a"));
      zip.write(gzip(gzip(lines(0, 10).getBytes(UTF_8))));
      zip.putNextEntry(new ZipEntry("logs/b"));
      zip.write(Zstd.compress(lines(10, 20).getBytes(UTF_8)));
      zip.write(Zstd.compress(lines(20, 30).getBytes(UTF_8)));
      zip.putNextEntry(new ZipEntry("logs/from-powershell"));
      zip.write(lines(30, 40).getBytes(UTF_16));
    }
    assertThat(read(run, archive.toByteArray()).getCorrupt()).isZero();
    assertThat(run.seen()).hasSize(40);
  }

  @Test
  void everyGzipMemberIsReadFromAStreamThatHasNothingAvailableBetweenThem() throws IOException {
    InputStream members =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip(lines(0, 100).getBytes(UTF_8))),
            new ByteArrayInputStream(gzip(lines(100, 200).getBytes(UTF_8)))) {
          @Override
          public int read(byte[] into, int from, int length) throws IOException {
            return super.read(into, from, Math.min(length, 1));
          }
        };
    new ExportReader(run.intake).read("-", members);
    assertThat(run.seen()).hasSize(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd", "json"})
  void whatIsCutOffIsAnErrorAndItsWholeRecordsCount(String kind) throws IOException {
    byte[] text = lines(0, 5_000).getBytes(UTF_8);
    byte[] whole =
        switch (kind) {
          case "gzip" -> gzip(text);
          case "zstd" -> Zstd.compress(text);
          default -> export("aws-cli", run.messages(5_000)).getBytes(UTF_8);
        };
    assertThatThrownBy(() -> read(run, Arrays.copyOf(whole, whole.length / 2)))
        .isInstanceOf(IOException.class);
    assertThat(run.totals().getArrivals()).isBetween(1_000L, 3_000L);
    assertThat(run.totals().getCorrupt()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"BZh91AY&SY,bzip2", "PAR1\25x,Parquet"})
  void aFormatThatHidesItsStampsIsRefusedByName(String start, String name) {
    assertThatThrownBy(() -> read(run, start.getBytes(ISO_8859_1))).hasMessageContaining(name);
  }

  private String lines(int from, int until) {
    return String.join("\n", run.messages(until).subList(from, until)) + "\n";
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }
}
