package io.loadctl.acceptance.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.github.luben.zstd.Zstd;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs that write to a file, which is then changed, exported and checked. */
class VerifyLaterIT {
  @TempDir Path home;
  private Loadctl loadctl;

  @BeforeEach
  void open() {
    loadctl = new Loadctl(home);
  }

  /** Returns the lines that the run wrote. */
  private List<String> start(String name, String flags) throws IOException {
    Child.Result run =
        loadctl.line(
            "start --name %1$s --target file:%1$s.log --rate max --report %1$s.json --quiet %2$s"
                .formatted(name, flags));
    assertThat(run.exit()).as("%s", run).isZero();
    return new ArrayList<>(
        new String(Files.readAllBytes(home.resolve(name + ".log")), UTF_8).lines().toList());
  }

  private String write(String name, String text) throws IOException {
    Files.writeString(home.resolve(name), text);
    return name;
  }

  /** Writes the lines in each format, and returns the files' names. */
  private List<String> export(String name, List<String> lines) throws IOException {
    List<String> events =
        lines.stream().map(line -> "{\"_raw\":" + new TextNode(line) + "}").toList();
    String csv =
        lines.stream()
            .map(line -> "\"a\r\nb\",\"" + line.replace("\"", "\"\"") + "\"\r\n")
            .collect(joining("", "tags,_raw\r\n", ""));
    String document = "{\"results\":[" + String.join(",", events) + "]}";
    byte[] plain = (String.join("\n", lines) + "\n").getBytes(UTF_8);

    Files.write(home.resolve(name + ".log"), plain);
    Files.write(home.resolve(name + ".zst"), Zstd.compress(plain));
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(home.resolve(name + ".gz")))) {
      out.write(document.getBytes(UTF_8));
    }
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(home.resolve(name + ".zip")))) {
      zip.putNextEntry(new ZipEntry("export.csv"));
      zip.write(csv.getBytes(UTF_8));
    }
    return List.of(
        name + ".log",
        name + ".zst",
        name + ".gz",
        name + ".zip",
        write(name + ".ndjson", String.join("\n", events)),
        write(name + ".json", document),
        write(name + ".csv", csv));
  }

  @Test
  @Slow
  void everyFormatGivesTheExactCountsAlsoInReverse() throws IOException {
    List<String> lines = start("audit", "--count 100000 --agents 3 --size 160 --verify later");
    assertThat(lines).hasSize(100_000);
    lines.subList(99_900, 100_000).clear();
    for (int at : new int[] {90_000, 50_000, 49_999, 777, 0}) {
      lines.remove(at);
    }
    for (int at = 1; at <= 7; at++) {
      lines.add(at * 11_000, lines.get(at % 2 == 0 ? at * 11_000 : at));
    }
    for (int at : new int[] {100, 40_000, 99_000}) {
      lines.set(at, lines.get(at).replaceFirst("..( lcd\\w{8}-)", "XX$1"));
    }
    List<String> files = new ArrayList<>(export("forward", lines));
    Collections.reverse(lines);
    files.addAll(export("reversed", lines));

    Child.Result check = loadctl.line("verify audit --json " + String.join(" ", files));

    assertThat(check.exit()).as(check.err()).isEqualTo(3);
    JsonNode report = Loadctl.json(check);
    assertThat(report.at("/delivery/observers"))
        .hasSize(14)
        .allSatisfy(
            place ->
                Figures.assertFigures(
                    place, "received=99895 lost=105 duplicates=7 corrupt=3 not_judged=0"));
    for (String unknown : List.of("latency_ms", "reordered", "silence_s", "waited_s", "arrived")) {
      assertThat(report.findValues(unknown)).as(unknown).isEmpty();
    }
  }

  @Test
  void eachCheckIsKeptWithItsRun() throws IOException {
    List<String> lines = start("audit", "--count 800 --priority local0.* --verify later");
    List<String> errors =
        lines.stream().filter(line -> line.matches("<1(28|29|30|31)>.*")).toList();
    Files.createDirectories(home.resolve("archive/2026"));
    write("archive/a.log", String.join("\n", lines.subList(0, 300)));
    write("archive/2026/b.log", String.join("\n", lines.subList(300, 800)));

    Child.Result passed;
    try (Child check =
        loadctl.start("verify audit all=archive siem=- --expect siem=*.err".split(" "))) {
      try (OutputStream in = check.stdin()) {
        in.write(String.join("\n", errors).getBytes(UTF_8));
      }
      passed = check.finish();
    }
    Child.Result failed = loadctl.line("verify audit archive/2026 --threshold loss<1%");

    assertThat(passed.exit()).as("%s", passed).isZero();
    assertThat(failed.exit()).isEqualTo(3);
    assertThat(failed.out()).startsWith("FAILED  300 messages never arrived");
    assertThat(loadctl.line("report audit").out())
        .startsWith("PASSED")
        .containsSubsequence(
            "checks    FAILED", "file:archive/2026", "PASSED", "file:archive, file:-");
  }

  @Test
  @Slow
  void theReportAloneIsEnoughAlsoForALiveRunWithMalformedMessages() throws IOException {
    List<String> lines =
        start("live", "--count 2000 --agents 2 --malformed control=10% --verify file:live.log");
    String good =
        lines.stream().filter(line -> line.matches("<[ -~]* lcd\\S+")).findFirst().orElseThrow();
    byte[] log = Files.readAllBytes(home.resolve("live.log"));
    write("export.log", new String(log, UTF_8).replace(good, ""));

    Child.Result check = loadctl.line("verify live.json export.log --data-dir elsewhere --json");

    JsonNode delivery = Loadctl.json(check).get("delivery");
    long malformed = delivery.at("/malformed/control/sent").asLong();
    assertThat(malformed).isBetween(150L, 250L);
    Figures.assertFigures(delivery, "lost=1 unexpected=0 received=" + (1999 - malformed));
    assertThat(delivery.at("/malformed/control/received").asLong()).isEqualTo(malformed);
    assertThat(check.err()).contains("is not in this history");
  }

  @Test
  @Slow
  void whatCannotBeCheckedOrProvesNothingSaysSo() throws IOException {
    start("plain", "--count 10");
    start("other", "--count 10 --verify later");
    List<String> lines = start("audit", "--count 20000 --verify later");
    byte[] packed = Zstd.compress(String.join("\n", lines).getBytes(UTF_8));
    Files.write(home.resolve("cut.zst"), Arrays.copyOf(packed, packed.length / 2));

    assertEnds("verify audit audit.log", 0, "allowed, and all arrived");
    assertEnds("verify plain plain.log", 2, "had no stamps");
    assertEnds(
        "verify audit other.log", 3, "no message of this run is in", "10 messages of other runs");
    assertEnds("verify audit plain.log", 3, "no message of this run is in", "and no stamp");
    assertEnds("verify audit cut.zst", 3, "not seen, but may have arrived", "cannot read cut.zst");
    assertEnds("verify audit audit.log nowhere", 2, "there is no file at nowhere");
    assertEnds("verify audit audit.log --threshold p99<1s", 2, "only a live run");
  }

  private void assertEnds(String line, int exit, String... texts) {
    Child.Result result = loadctl.line(line);
    assertThat(result.out() + result.err()).as(line).contains(texts);
    assertThat(result.exit()).as(line).isEqualTo(exit);
  }
}
