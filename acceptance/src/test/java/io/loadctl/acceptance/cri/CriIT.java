package io.loadctl.acceptance.cri;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import io.loadctl.traffic.pattern.Patterns;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class CriIT {
  @TempDir Path folder;

  /** Real rsyslog tails the pods, and drops the messages 1000 to 1099 on purpose. */
  @Test
  void imfileTailsAHundredPodsThroughRotationAndTheReportAgreesWithACountOfItsFile()
      throws IOException {
    Path pods = Files.createDirectory(folder.resolve("pods"));
    Path out = Files.createFile(folder.resolve("out.log"));
    String config =
        """
        module(load="imfile")
        input(type="imfile" file="%s/*/app/0.log" tag="pod")
        template(name="line" type="string" string="%%$!metadata!filename%% %%msg%%\\n")
        if not re_match($msg, " F n10[0-9][0-9] ") then action(type="omfile" file="%s" template="line")
        """
            .formatted(pods, out);
    JsonNode report;
    try (Rsyslog rsyslog =
        Rsyslog.in(folder.resolve("rsyslog"))
            .tcp(Ports.free())
            .withoutRecords()
            .config(config)
            .start()) {
      report =
          Loadctl.json(
              new Loadctl(folder)
                  .run(
                      "start",
                      "--target",
                      "cri:" + pods + "?pods=100",
                      "--pattern",
                      "(\"n\", seq, \" x\")",
                      "--size",
                      "200",
                      "--rate",
                      "2500",
                      "--count",
                      "10000",
                      "--rotate-size",
                      "10k",
                      "--verify",
                      "file:" + out,
                      "--drain",
                      "3s",
                      "--json"));
      rsyslog.stop();
    }

    Map<String, String> fileOfMessage = new HashMap<>();
    Matcher line =
        Pattern.compile("(\\S+) \\S+ stdout F (n\\d+) .*").matcher(Files.readString(out));
    while (line.find()) {
      fileOfMessage.put(line.group(2), line.group(1));
    }
    assertThat(report.at("/totals/sent").asLong()).isEqualTo(10_000);
    assertThat(report.at("/delivery/received").asInt())
        .isEqualTo(fileOfMessage.size())
        .isBetween(5000, 9900);
    assertThat(report.at("/delivery/lost").asInt()).isEqualTo(10_000 - fileOfMessage.size());
    assertThat(report.at("/delivery/corrupt").asInt(-1)).isZero();
    List<Path> files = files(pods);
    assertThat(files).filteredOn(file -> file.endsWith("0.log")).hasSize(100);
    assertThat(files)
        .filteredOn(file -> file.toString().endsWith(".gz"))
        .hasSizeGreaterThanOrEqualTo(100);
    JsonNode missing = report.at("/delivery/missing/0");
    Path named = Path.of(missing.get("file").asText());
    assertThat(named.toString()).contains("-" + missing.get("sender").asInt() + "-0_");
    assertThat(textOf(named.getParent())).containsPattern(" F n10\\d\\d ");
  }

  /** Real rsyslog forwards each line of a trace as JSON of its own, with no multi-line parser. */
  @Test
  void aStackTraceThatIsForwardedLineByLineIsIntact() throws IOException {
    Path pods = Files.createDirectory(folder.resolve("pods"));
    int sink = Ports.free();
    String config =
"""
module(load="imfile")
input(type="imfile" file="%s/*/app/0.log" tag="pod")
template(name="record" type="list" option.jsonf="on") {
  property(outname="date" name="timegenerated" dateFormat="rfc3339" format="jsonf")
  property(outname="log" name="msg" format="jsonf")
}
action(type="omfwd" target="127.0.0.1" port="%d" protocol="tcp" template="record")
"""
            .formatted(pods, sink);
    try (Rsyslog rsyslog =
        Rsyslog.in(folder.resolve("rsyslog"))
            .tcp(Ports.free())
            .withoutRecords()
            .config(config)
            .start()) {
      String start =
          "start --json --preset java-stacktrace --rate 200 --count 200 --drain 2s --target cri:%s --verify tcp://127.0.0.1:%d";
      JsonNode delivery =
          Loadctl.json(new Loadctl(folder).line(start.formatted(pods, sink))).get("delivery");
      rsyslog.stop();

      assertThat(List.of("received", "corrupt", "not_judged"))
          .map(name -> delivery.get(name).asInt())
          .containsExactly(200, 0, 0);
    }
  }

  @Test
  void podsComeAndGoAndOnlyTheirFoldersAreRemovedAfterTheDrain() throws IOException {
    Path others = Files.createDirectories(folder.resolve("pods/default_web_1/app"));
    Files.writeString(others.resolve("0.log"), "not ours\n");
    String start =
        "start --preset java-stacktrace --rate 200 --count 200 --agents 2 --json --target cri:pods?pods=3&churn=400ms&cleanup=true";

    JsonNode report =
        Loadctl.json(new Loadctl(folder).line(start + " --verify file:pods/*/app/0.log"));

    assertThat(report.at("/delivery/received").asLong()).isEqualTo(200);
    assertThat(report.at("/delivery/corrupt").asInt(-1)).isZero();
    assertThat(folder.resolve("pods").toFile().list()).containsExactly("default_web_1");
    assertThat(others.resolve("0.log")).hasContent("not ours");
  }

  @Test
  void aDryRunStatesTheGreatestDiskUse() {
    Child.Result result =
        new Loadctl(folder)
            .line("start --target cri:pods?pods=100 --duration forever --dry-run --json");

    assertThat(Loadctl.json(result).get("disk_bytes_per_agent").asLong())
        .isEqualTo(501L * (10 << 20));
    assertThat(folder.resolve("pods")).doesNotExist();
  }

  /** The same text goes through a real pod and through loadctl. */
  @Test
  void theFilesHaveTheFormOfContainerdsUnderARealKubelet() throws IOException {
    List.of("kubelet", "etcd", "containerd", "runc", "dnsmasq", "gcc").forEach(Programs::require);
    Programs.requireRoot("run a kubelet");
    String text =
        String.join(
            "\n",
            "plain é",
            "",
            "\tindented\r",
            "a".repeat(16_384),
            "b".repeat(16_385),
            "c".repeat(40_000),
            "end");
    Files.writeString(folder.resolve("text"), text + "\n");
    Path scripts = Programs.projectRoot().resolve("acceptance/src/test/kubernetes");
    for (List<String> command :
        List.of(
            List.of("bash", scripts + "/printer-image"),
            List.of(scripts + "/node", scripts + "/container-logs", "printer.tar"))) {
      ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
      builder
          .environment()
          .merge(
              "PATH",
              Programs.toolsDirectory() + "/tools/bin:/usr/sbin",
              (own, tools) -> tools + ":" + own);
      try (Child script = Child.start(builder)) {
        Child.Result result = script.finish(Duration.ofMinutes(5));
        assertThat(result.exit()).as(result.out() + result.err()).isZero();
      }
    }
    String pattern =
        Patterns.quote(text).replace("\n", "\\n").replace("\r", "\\r").replace("é", "\\u00e9");

    new Loadctl(folder).run("start", "--target", "cri:ours", "--count", "1", "--pattern", pattern);

    List<List<String>> forms = new ArrayList<>();
    for (Path root : List.of(folder.resolve("real"), folder.resolve("ours"))) {
      Path log = files(root).get(0);
      assertThat(root.relativize(log).toString())
          .matches("[a-z]+_[a-z0-9-]+_[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/app/0\\.log");
      String time =
          "(?m)^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d{0,8}[1-9])?(Z|[+-]\\d\\d:\\d\\d) ";
      forms.add(List.of(Files.readString(log).replaceAll(time, "TIME ").split("\n", -1)));
    }
    assertThat(forms.get(1)).isEqualTo(forms.get(0)).hasSize(11).contains("TIME stdout F b");
  }

  private static List<Path> files(Path root) throws IOException {
    try (Stream<Path> all = Files.walk(root)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  private static String textOf(Path container) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Path file : files(container)) {
      try (InputStream in = Files.newInputStream(file)) {
        text.append(
            new String(
                (file.toString().endsWith(".gz") ? new GZIPInputStream(in) : in).readAllBytes(),
                UTF_8));
      }
    }
    return text.toString();
  }
}
