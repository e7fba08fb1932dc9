package io.loadctl.cli.imitate;

import static io.loadctl.cli.imitate.FlagChecks.warnIf;
import static io.loadctl.traffic.input.BadInputException.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of loggen that shape a message, and the pattern that gives loggen's bytes. */
final class LoggenMessage {
  private static final int DEFAULT_BYTES = 256;
  private static final int MAX_BYTES = 8192;
  private static final String TIME = "timestamp(\"%FT%T\")";

  /** The header and the four fields, with a line end directly after them. */
  private static final int SHORTEST = 127;

  /** The same for {@code -P}, without the structured data. */
  private static final int SHORTEST_RFC5424 = 139;

  @Option(
      names = {"-s", "--size"},
      paramLabel = "BYTES",
      description = "Make each message this long, with its line end. Default: 256.")
  private @Nullable Integer size;

  @Option(
      names = {"-P", "--syslog-proto"},
      description = "Send RFC 5424 with octet counts.")
  private boolean rfc5424;

  @Option(
      names = {"-F", "--no-framing"},
      description = "With -P, leave out the octet counts.")
  private boolean noFraming;

  @Option(
      names = {"-p", "--sdata"},
      paramLabel = "TEXT",
      description = "With -P, add this structured data, such as '[test name=\"value\"]'.")
  private @Nullable String structuredData;

  boolean isRfc5424() {
    return rfc5424;
  }

  void configure(TranslatedSettings run, String url, long runId) {
    require(
        bytes() >= shortest(),
        "--size",
        "the minimum for this message is " + shortest() + " bytes");
    warnIf(size != null && size > MAX_BYTES, "--size is cut to the maximum of " + MAX_BYTES);
    warnIf(structuredData != null && !rfc5424, "--sdata is ignored without -P");
    run.from("--sdata", "pattern", pattern(url, runId, 0));
    frame(run, url, isCounted());
  }

  void configureReplay(TranslatedSettings run, String url, boolean parsed) {
    warnIf(size != null, "--size is ignored with -R");
    warnIf(structuredData != null, "--sdata is ignored with -R");
    warnIf(rfc5424 && !parsed, "-P is ignored with -d");
    frame(run, url, isCounted() && parsed);
  }

  /**
   * The line end is part of loggen's message, so an octet count includes it and a datagram has it.
   * A pattern loses one final line end to its framing; these patterns therefore end in two.
   */
  String pattern(String url, long runId, int thread) {
    boolean datagram = url.matches("(?i)(udp|unixgram):.*");
    String count = datagram && isCounted() ? bytes() + " " : "";
    String header =
        rfc5424
            ? quoted(count + "<38>1 ")
                + ", timestamp(\"%FT%T%:z\"), "
                + quoted(" localhost prg00000 1234 - " + structuredData() + " \uFEFFseq: ")
            : "\"<38>\", " + TIME + ", \" localhost prg00000[1234]: seq: \"";
    String fields =
        String.format(Locale.ROOT, ", thread: %04d, runid: %-10d, stamp: ", thread, runId);
    String padding = (" " + "PADD".repeat(bytes() / 4)).substring(0, bytes() - shortest());
    String end = datagram || (isStream(url) && isCounted()) ? "\n\n" : "";
    return "(%s, padded_seq(10), %s, %s, %s)"
        .formatted(header, quoted(fields), TIME, quoted(padding + end));
  }

  private static void frame(TranslatedSettings run, String url, boolean counted) {
    if (isStream(url)) {
      run.set("framing", counted ? "octet" : "lf");
    }
  }

  private static boolean isStream(String url) {
    return url.matches("(?i)(tcp|tls|unix|file|stdout):.*");
  }

  private boolean isCounted() {
    return rfc5424 && !noFraming;
  }

  private int bytes() {
    return size == null ? DEFAULT_BYTES : Math.min(size, MAX_BYTES);
  }

  private int shortest() {
    return rfc5424 ? SHORTEST_RFC5424 + structuredData().getBytes(UTF_8).length : SHORTEST;
  }

  private String structuredData() {
    return structuredData == null ? "-" : structuredData;
  }

  private static String quoted(String text) {
    return TextNode.valueOf(text).toString();
  }
}
