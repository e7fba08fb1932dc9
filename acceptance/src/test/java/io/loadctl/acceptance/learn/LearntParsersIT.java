package io.loadctl.acceptance.learn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.krakens.grok.api.Grok;
import io.krakens.grok.api.GrokCompiler;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Rsyslog;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamReader;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Learnt traffic, read by parsers from other projects. Each parser gives a record's shape: its keys
 * and their types, or the rule that it matched.
 */
class LearntParsersIT {
  private static final int COUNT = 600;
  private static final String REFUSED = "refused";
  private static final List<String> TEXTS =
      List.of(
          "Zoë O'Neill", "a \"b\" <c> & d", "C:\\new\\table", "queue is full", "1e5", "[x] 50%");
  private static final List<String> WORDS =
      List.of("ilka", "sshd", "Tarn", "web7", "password", "abc");
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final String RULES =
      """
      version=2
      rule=invalid: Invalid user %u:word% from %a:ipv4% port %p:number{"maxval":65535}%
      rule=failed: Failed password for invalid user %u:word% from %a:ipv4% port %p:number% ssh2
      rule=accepted: Accepted publickey for %u:word% from %a:ipv4% port %p:number% ssh2
      rule=opened: pam_unix(sshd:session): session opened for user %u:word% by (uid=0)
      rule=traffic: date=%d:date-iso% time=%t:time-24hr% tz="+0100" devname=%n:quoted-string% srcip=%a:ipv4% srcmac=%m:mac48% sentbyte=%b:number% srcintf=%i:quoted-string%
      rule=built: Built inbound TCP connection %n:number% for %from:cisco-interface-spec%
      rule=denied: Deny udp src %from:cisco-interface-spec% by access-group %g:quoted-string%
      rule=cef: %all:cef%
      rule=received:received for %t:rest%
      """;

  @TempDir Path folder;

  private interface Parser {
    String shapeOf(String record) throws Exception;
  }

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void aParserReadsTheLearntTrafficAsItReadsTheSample(SampleFormat format) throws IOException {
    Random random = new Random(1);
    List<String> sample =
        format.records(
            COUNT,
            random,
            (record, place, anyText) -> (anyText ? TEXTS : WORDS).get(random.nextInt(6)));
    List<String> made = LearntTraffic.of(sample, folder).messages(COUNT);

    List<String> shapes = shapes(format, Stream.concat(sample.stream(), made.stream()).toList());

    assertThat(shapes).hasSize(2 * COUNT);
    for (int i = 0; i < COUNT; i++) {
      assertThat(shapes.get(i)).as(sample.get(i)).doesNotContain(REFUSED);
    }
    for (int i = 0; i < COUNT; i++) {
      assertThat(shapes.get(COUNT + i))
          .as(made.get(i))
          .isIn(shapes.stream().limit(COUNT).distinct().toList());
    }
    assertThat(String.join("", made).getBytes(UTF_8).length)
        .isCloseTo(String.join("", sample).getBytes(UTF_8).length, withinPercentage(5));
  }

  private List<String> shapes(SampleFormat format, List<String> records) throws IOException {
    return switch (format) {
      case JSON -> each(records, record -> shape(JSON.readTree(record)));
      case JSON_IN_JSON ->
          each(records, record -> shape(JSON.readTree(JSON.readTree(record).get("log").asText())));
      case CRI -> {
        Grok header = grok("%{TIMESTAMP_ISO8601} std(?:out|err) [FP] %{GREEDYDATA:log}");
        yield each(
            records,
            record -> shape(JSON.readTree((String) header.match(record).capture().get("log"))));
      }
      case XML -> each(records, LearntParsersIT::xmlShape);
      case CSV -> csvColumns(records);
      case ACCESS_LOG -> matches(records, "%{COMBINEDAPACHELOG}");
      case HAPROXY -> matches(records, "%{HAPROXYHTTP}");
      case POSTFIX ->
          matches(records, "%{SYSLOGBASE} (?:%{POSTFIX_SMTP_DELIVERY}|%{POSTFIX_SMTP_CONNERR})");
      case JAVA ->
          matches(
              records,
              "%{TIMESTAMP_ISO8601} %{LOGLEVEL} \\[%{WORD}\\] %{JAVACLASS} - .*\n%{JAVACLASS}Exception: .*\n\t%{JAVASTACKTRACEPART}");
      case SSHD, FIREWALL, ASA, CEF, RFC5424 -> normalized(records);
    };
  }

  private static List<String> each(List<String> records, Parser parser) {
    List<String> shapes = new ArrayList<>();
    for (String record : records) {
      try {
        shapes.add(parser.shapeOf(record));
      } catch (Exception e) {
        shapes.add(REFUSED + ": " + e);
      }
    }
    return shapes;
  }

  private static String shape(JsonNode node) {
    StringBuilder shape = new StringBuilder(node.getNodeType().toString());
    node.fieldNames().forEachRemaining(key -> shape.append(' ').append(key));
    node.forEach(child -> shape.append('(').append(shape(child)).append(')'));
    return shape.toString();
  }

  private static String xmlShape(String record) throws Exception {
    XMLStreamReader xml =
        XMLInputFactory.newDefaultFactory().createXMLStreamReader(new StringReader(record));
    StringBuilder shape = new StringBuilder();
    while (xml.hasNext()) {
      if (xml.next() == XMLStreamReader.START_ELEMENT) {
        shape.append(' ').append(xml.getLocalName()).append(xml.getAttributeValue(null, "Name"));
        for (int i = 0; i < xml.getAttributeCount(); i++) {
          shape.append('@').append(xml.getAttributeLocalName(i));
        }
        if (xml.getLocalName().equals("EventID")) {
          shape.append(xml.getNamespaceURI()).append(xml.getElementText());
        }
      }
    }
    return shape.toString();
  }

  private List<String> csvColumns(List<String> records) throws IOException {
    String script =
        """
        import csv, ipaddress, sys
        for row in csv.reader(open(sys.argv[1], encoding="utf-8"), strict=True):
            print(len(row), ipaddress.ip_address(row[3]).version, int(row[4]) < 65536, type(float(row[5])), row[8])
        """;
    Path file = Files.write(folder.resolve("rows.csv"), records);
    Child.Result result =
        Child.run(
            Programs.requireFile(Path.of("/usr/bin/python3")).toString(),
            "-c",
            script,
            file.toString());
    assertThat(result.err()).isEmpty();
    return result.out().lines().toList();
  }

  private static List<String> matches(List<String> records, String pattern) {
    Grok grok = grok(pattern);
    return each(records, record -> grok.match(record).isNull() ? REFUSED : "matched");
  }

  private static Grok grok(String pattern) {
    GrokCompiler compiler = GrokCompiler.newInstance();
    compiler.registerDefaultPatterns();
    for (String more : List.of("java", "haproxy", "postfix")) {
      compiler.registerPatternFromClasspath("/patterns/" + more);
    }
    return compiler.compile("^" + pattern + "$");
  }

  /** rsyslog parses the header, and its mmnormalize the text. */
  private List<String> normalized(List<String> records) throws IOException {
    String config =
        """
        main_queue(queue.workerThreads="1")
        module(load="mmnormalize")
        module(load="mmpstrucdata")
        template(name="shape" type="string"
                 string="%%pri%% %%programname%% %%msgid%% %%$!event.tags%% %%$.state%% %%$.data%%\\n")
        action(type="mmnormalize" rulebase="%s")
        set $.state = "refused";
        if $parsesuccess == "OK" then set $.state = "parsed";
        action(type="mmpstrucdata")
        set $.data = $!rfc5424-sd!tea@32473!potsize != "";
        action(type="omfile" file="%s" template="shape")
        """;
    Path rules = Files.writeString(folder.resolve("rules"), RULES);
    Path shapes = folder.resolve("shapes");
    int port = Ports.free();
    try (Rsyslog rsyslog =
        Rsyslog.in(folder).tcp(port).config(config.formatted(rules, shapes)).start()) {
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
        socket.getOutputStream().write((String.join("\n", records) + "\n").getBytes(UTF_8));
      }
      rsyslog.awaitRecords(records.size());
      rsyslog.stop();
    }
    return Files.readAllLines(shapes);
  }
}
