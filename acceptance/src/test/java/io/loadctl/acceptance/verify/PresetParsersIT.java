package io.loadctl.acceptance.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.krakens.grok.api.Grok;
import io.krakens.grok.api.GrokCompiler;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Programs;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every preset, stamped and also padded, read by a parser from another project. */
class PresetParsersIT {
  private static final String STAMP = "lcd\\w{8}-\\w{32}";
  private static final int COUNT = 300;
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private Path folder;

  @BeforeEach
  void useFolder(@TempDir Path directory) {
    folder = directory;
  }

  @Test
  void grokReadsTheAccessLog() {
    Grok combined = grok("^%{COMBINEDAPACHELOG}$");

    for (String line : stamped("access-log", "380..1500")) {
      Map<String, Object> fields = combined.match(line).capture();
      assertThat(fields).as(line).containsKey("request");
      assertThat(URI.create(String.valueOf(fields.get("request"))).getQuery())
          .matches("(q=\\w+&)?loadctl=" + STAMP);
    }
  }

  @Test
  void grokReadsEveryLineOfAStackTrace() {
    Grok frame = grok("^\t%{JAVASTACKTRACEPART}$");
    Grok other =
        grok(
            "^(?:(?:Caused by: |\tSuppressed: )?%{JAVACLASS}: %{GREEDYDATA}|\t\\.\\.\\. %{INT} more)$");

    for (String trace : stamped("java-stacktrace", "1300..3000")) {
      // This edition of the patterns is older than Java's modules.
      assertThat(trace.replace("java.base/", "").lines().skip(1))
          .allMatch(line -> !(line.startsWith("\tat") ? frame : other).match(line).isNull());
      assertThat(trace).containsPattern("\n\tSuppressed: [\\w.]+: " + STAMP + "$");
    }
  }

  @Test
  void jacksonReadsTheApplicationLog() throws IOException {
    for (String text : stamped("json-app", "380..1500")) {
      assertThat(JSON.readTree(text).get("loadctl").asText()).matches(STAMP);
    }
  }

  @Test
  void liblognormReadsCef() throws IOException {
    for (JsonNode event : normalized("cef", stamped("cef", "330..1500"))) {
      assertThat(event.at("/all/Extensions/cs1").asText()).as("%s", event).matches(STAMP);
      assertThat(event.at("/all/Extensions/externalId").asText()).matches("\\d+");
      assertThat(event.at("/all/Extensions/msg").asText()).matches("[a-z ]+");
    }
  }

  @Test
  void liblognormReadsTheFirewallsLog() throws IOException {
    List<String> packets =
        stamped("firewall", "270..1500").stream()
            .map(line -> line.substring(line.indexOf("IN=")).strip())
            .toList();

    for (JsonNode packet : normalized("v2-iptables", packets)) {
      assertThat(packet.at("/all/LOADCTL").asText()).as("%s", packet).matches(STAMP);
      assertThat(packet.at("/all/PROTO").asText()).matches("TCP|UDP|ICMP");
    }
  }

  @Test
  void fail2banFindsTheSameLoginsAsWithoutStamps() throws IOException {
    List<String> plain = new ArrayList<>(texts("sshd", "", false));
    plain.addAll(texts("sshd", "", false));

    assertThat(fail2ban(stamped("sshd", "200..400")))
        .isEqualTo(fail2ban(plain))
        .containsPattern("600 lines, \\d+ ignored, \\d{3} matched");
  }

  private String fail2ban(List<String> texts) throws IOException {
    Path log =
        Files.write(
            folder.resolve("auth.log"),
            texts.stream().map(text -> "Sep  3 09:05:01 web1 sshd[7]: " + text).toList());
    ProcessBuilder command =
        new ProcessBuilder(
            Programs.requireFile(Path.of("/usr/bin/python3")).toString(),
            tool("usr/bin/fail2ban-regex"),
            "--usedns=no",
            "--print-no-missed",
            "--print-no-ignored",
            log.toString(),
            tool("etc/fail2ban/filter.d/sshd.conf"));
    command.environment().put("PYTHONPATH", tool("usr/lib/python3/dist-packages/fail2ban") + "/..");
    Child.Result result = Child.run(command);
    return result
        .out()
        .lines()
        .filter(line -> line.startsWith("Lines:"))
        .findAny()
        .orElse(result.toString());
  }

  private List<JsonNode> normalized(String parser, List<String> lines) throws IOException {
    Path rules =
        Files.writeString(folder.resolve("rules"), "version=2\nrule=:%all:" + parser + "%\n");
    Path input = Files.write(folder.resolve("input"), lines);
    Child.Result result =
        Child.run(
            new ProcessBuilder(tool("usr/bin/lognormalizer"), "-e", "json", "-r", rules.toString())
                .redirectInput(input.toFile()));
    List<JsonNode> events = new ArrayList<>();
    for (String event : result.out().lines().toList()) {
      events.add(JSON.readTree(event));
    }
    assertThat(events).as(result.err()).hasSameSizeAs(lines);
    return events;
  }

  private static String tool(String path) {
    return Programs.requireFile(Programs.toolsDirectory().resolve("log-parsers").resolve(path))
        .toString();
  }

  private static Grok grok(String pattern) {
    GrokCompiler compiler = GrokCompiler.newInstance();
    compiler.registerDefaultPatterns();
    compiler.registerPatternFromClasspath("/patterns/java");
    return compiler.compile(pattern);
  }

  /** Texts of their own size, and then of sizes that need padding. */
  private static List<String> stamped(String preset, String sizes) {
    List<String> texts = new ArrayList<>(texts(preset, "", true));
    texts.addAll(texts(preset, sizes, true));
    assertThat(texts).allMatch(text -> text.matches("(?s).*" + STAMP + ".*"));
    return texts;
  }

  private static List<String> texts(String preset, String size, boolean verified) {
    RunSpec.Builder run = RunSpec.newBuilder().setSeed(1);
    run.addAllVerify(verified ? List.of("fleet") : List.of());
    run.addStreamsBuilder().getWireBuilder().addTargets("relp://localhost");
    run.getStreamsBuilder(0).getContentBuilder().setPreset(preset).setFormat("raw").setSize(size);
    RunSpec spec = Specs.resolve(run.build(), FileSource.NONE);
    MessageWriter writer =
        MessageSource.compile(spec, 0, Origin.example(), FileSource.NONE)
            .writer(Target.parse("relp://localhost"));
    ByteBuffer out = ByteBuffer.allocate(writer.maxBytes());
    List<String> texts = new ArrayList<>();
    for (int index = 0; index < COUNT; index++) {
      writer.write(index, 1_800_000_000_000_000_000L, 0, index, out.clear());
      texts.add(new String(out.array(), 0, out.position(), UTF_8));
    }
    return texts;
  }
}
