package io.loadctl.acceptance.learn;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Lines in the form of real programs' logs, with made-up values. In them «text» is a place for any
 * text and «word» for one without spaces or signs. The other names in «» are values of a type.
 */
enum SampleFormat {
  JSON(
      """
      {"time":"«iso»","level":"info","msg":"«text»","took":«float»,"span":«long»,"brew":{"kind":"«text»","tags":["«text»",«n»,null]}}
      {"time":"«iso»","level":"warn","user":{"nick":"«text»","score":«float»,"verified":true},"sold":"«date»","error":"retry «n» for «text» failed"}
      """),
  JSON_IN_JSON(
      """
      {"log":"{\\"level\\":\\"info\\",\\"msg\\":\\"queue \\\\u003e «text»\\\\n\\",\\"took\\":«float»,\\"guest\\":\\"«text»\\"}\\n","stream":"stdout","time":"«iso»"}
      """),
  CRI(
      """
      «iso» stdout F {"level":"info","brew":"«text»","took":«float»}
      «iso» stderr F {"level":"error","msg":"no route to «text»","peer":"«ipv6»"}
      """),
  XML(
      """
      <Event xmlns='http://schemas.microsoft.com/win/2004/08/events/event'><System><TimeCreated SystemTime='«iso»'/><EventID>4624</EventID><Computer>«word»</Computer></System><EventData><Data Name='TargetUserName'>«text»</Data><Data Name="Workstation">«text» &amp; «n»</Data></EventData></Event>
      <t:sale xmlns:t="urn:tea" at="«iso»" note="«text»"><t:teapot>«text»</t:teapot><t:remark><![CDATA[«word»]]></t:remark></t:sale>
      """),
  CSV(
      """
      «iso»,«word»,"«text»",«ip»,«port»,«float»,"said ""«text»"", twice",,allow
      """),
  ACCESS_LOG(
      """
      «ip» - «word» [«clf»] "GET /shop/«word»/a%20b?q=«word»&page=«n» HTTP/1.1" 200 «n» "https://«word».example.com/" "Mozilla/5.0 («text»)"
      «ipv6» - - [«clf»] "POST /login HTTP/2.0" 401 - "-" "curl/8.5.0"
      """),
  HAPROXY(
      """
      «bsd» «word» haproxy[«port»]: «ip»:«port» [«haproxy»] «word» «word»/«word» «n»/0/-1/«n»/«n» 200 «n» - - ---- «n»/1/1/1/0 0/0 {«word»} "GET /«word» HTTP/1.1"
      """),
  POSTFIX(
      """
      «bsd» «word» postfix/smtp[«port»]: «queue»: to=<«word»@«word».com>, relay=«word».net[«ip»]:25, delay=0.«n», dsn=2.0.0, status=sent (250 «word»)
      «bsd» «word» postfix/smtp[«port»]: connect to «word».org[«ipv6»]:25: Connection timed out
      """),
  JAVA(
      """
      «iso» ERROR [«word»] com.«word».Till - «text»«newline»java.lang.IllegalStateException: «text»«newline»\tat com.«word».Till.«word»(Till.java:«n»)
      """),
  SSHD(
      """
      <38>«bsd» «word» sshd[«port»]: Invalid user sshd from «ip» port «port»
      <38>«bsd» «word» sshd[«port»]: Failed password for invalid user «word» from «ip» port «port» ssh2
      <38>«bsd» «word» sshd[«port»]: Accepted publickey for «word» from «ip» port «port» ssh2
      <86>«bsd» «word» sshd[«port»]: pam_unix(sshd:session): session opened for user «word» by (uid=0)
      """),
  FIREWALL(
      """
      <189>«bsd» «word» fw: date=«date» time=«clock» tz="+0100" devname="«text»" srcip=«ip» srcmac=«mac» sentbyte=«n» srcintf="«text»"
      """),
  ASA(
      """
      <166>«bsd» «word» %ASA-6-302013: Built inbound TCP connection «n» for outside:«ip»/«port» («word»)
      <164>«bsd» «word» %ASA-4-106023: Deny udp src outside:«ip»/«port» by access-group "«text»"
      """),
  CEF(
      """
      <134>«bsd» «word» guard: CEF:0|Teashop|Guard|1.0|4100|«word» stopped|7|src=«ip» suser=QUILL\\\\«word» msg=«word»\\nline a\\=b cs1=«word»
      """),
  RFC5424(
      """
      <165>1 «iso» «word» brewd «port» BOIL [tea@32473 cup="«text»" potsize="«n»"] received for «text»
      """);

  private static final Pattern PLACE = Pattern.compile("«(\\w+)»");

  private final List<String> lines;

  SampleFormat(String lines) {
    this.lines = lines.lines().toList();
  }

  /** What fills a place. Places are numbered through all of a format's lines. */
  interface Filling {
    String of(int record, int place, boolean anyText);
  }

  List<String> records(int count, Random random, Filling filling) {
    List<String> records = new ArrayList<>();
    for (int record = 0; record < count; record++) {
      int line = record % lines.size();
      int place =
          (int) lines.stream().limit(line).flatMap(each -> PLACE.matcher(each).results()).count();
      StringBuilder out = new StringBuilder();
      Matcher next = PLACE.matcher(lines.get(line));
      for (; next.find(); place++) {
        String value =
            switch (next.group(1)) {
              case "text" -> escaped(filling.of(record, place, true));
              case "word" -> filling.of(record, place, false);
              default -> typed(next.group(1), record, random);
            };
        next.appendReplacement(out, Matcher.quoteReplacement(value));
      }
      records.add(next.appendTail(out).toString());
    }
    return records;
  }

  private String escaped(String text) {
    return switch (this) {
      case JSON, CRI -> json(text);
      case JSON_IN_JSON -> json(json(text));
      case XML -> text.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;");
      case CSV -> text.replace("\"", "\"\"");
      case JAVA -> text;
      default -> text.replace("\\", "\\\\").replace("\"", "'").replace("]", ")");
    };
  }

  private static String json(String text) {
    return text.chars()
        .mapToObj(
            c ->
                c > 126 || c == '<'
                    ? "\\u%04x".formatted(c)
                    : (c == '"' || c == '\\' ? "\\" : "") + (char) c)
        .collect(Collectors.joining());
  }

  private static String typed(String type, int record, Random random) {
    IntFunction<Integer> below = random::nextInt;
    return switch (type) {
      case "iso" -> time("yyyy-MM-dd'T'HH:mm:ss.SSS'Z'", record);
      case "bsd" -> time("MMM dd HH:mm:ss", record);
      case "clf" -> time("dd/MMM/yyyy:HH:mm:ss Z", record);
      case "haproxy" -> time("dd/MMM/yyyy:HH:mm:ss.SSS", record);
      case "date" -> time("yyyy-MM-dd", record);
      case "clock" -> time("HH:mm:ss", record);
      case "n" -> Integer.toString(below.apply(1 << (1 + below.apply(16))));
      case "port" -> Integer.toString(1024 + below.apply(64_512));
      case "long" -> Long.toUnsignedString(random.nextLong());
      case "float" -> Double.toString(random.nextGaussian() * Math.pow(10, below.apply(24) - 12));
      case "queue" -> "%010X".formatted(random.nextLong(1L << 40));
      case "ip" -> "10.%d.%d.%d".formatted(below.apply(256), below.apply(256), below.apply(256));
      case "ipv6" -> "fd12:%x::%x:beef".formatted(below.apply(1 << 16), below.apply(1 << 16));
      case "mac" ->
          "3c:22:fb:%02x:%02x:%02x".formatted(below.apply(256), below.apply(256), below.apply(256));
      case "newline" -> "\n";
      default -> throw new IllegalArgumentException(type);
    };
  }

  private static String time(String layout, int record) {
    return DateTimeFormatter.ofPattern(layout, Locale.ROOT)
        .format(
            Instant.parse("2026-03-14T09:20:00Z")
                .plusMillis(record * 337L)
                .atOffset(ZoneOffset.UTC));
  }
}
