package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.AGENTS;
import static io.loadctl.traffic.spec.SpecKey.Kind.BYTES;
import static io.loadctl.traffic.spec.SpecKey.Kind.COUNT;
import static io.loadctl.traffic.spec.SpecKey.Kind.DURATION;
import static io.loadctl.traffic.spec.SpecKey.Kind.FILE;
import static io.loadctl.traffic.spec.SpecKey.Kind.INTERVAL;
import static io.loadctl.traffic.spec.SpecKey.Kind.LABELS;
import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.PERCENT;
import static io.loadctl.traffic.spec.SpecKey.Kind.RATE_PER_AGENT;
import static io.loadctl.traffic.spec.SpecKey.Kind.RATE_TABLE;
import static io.loadctl.traffic.spec.SpecKey.Kind.RUN_TIME;
import static io.loadctl.traffic.spec.SpecKey.Kind.SEED;
import static io.loadctl.traffic.spec.SpecKey.Kind.SWITCH;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;
import static io.loadctl.traffic.spec.SpecKey.Kind.WORD;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The table of everything that users can set in a run, in the order in which help shows it. */
public final class SpecKeys {
  public static final List<SpecKey> ALL =
      List.of(
          new SpecKey(
              "agents",
              "N|all",
              AGENTS,
              "agents",
              "How many agents send. Default: 1 embedded; required on a fleet."),
          new SpecKey("select", "K=V", LABELS, "select", "Use only agents with this label."),
          new SpecKey(
              "min-agents",
              "N",
              COUNT,
              "min_agents",
              "Fail the run when fewer agents remain. Default: 1."),
          new SpecKey(
              "rate",
              "R",
              TEXT,
              "load.rate",
              "The whole fleet's messages a second: 200000, 200k, 1.5M, 0.5, 50MB/s or max. Default: 1000."),
          new SpecKey(
              "rate-per-agent",
              "R",
              RATE_PER_AGENT,
              "load.rate",
              "Instead, each agent's own rate, never dealt to others."),
          new SpecKey(
              "duration",
              "D",
              RUN_TIME,
              "load.duration_s",
              "How long to send: 90s, 1h30m or forever. Default: 10s, or the length of the shapes."),
          new SpecKey(
              "count",
              "N",
              COUNT,
              "load.count",
              "An exact total. With a duration too, the first to be reached."),
          new SpecKey(
              "shape",
              "SHAPE",
              LIST,
              "load.stages",
              "Instead of a rate: hold(RATE), ramp(FROM, TO), steps(FROM, TO, STEPS), spike(BASE, PEAK, AT, FOR), sine(LOW, HIGH, PERIOD) or bursts(RATE, ON, OFF), each with its length as an optional last argument. Several follow each other."),
          new SpecKey(
              "shape-file",
              "CSV",
              RATE_TABLE,
              "load.stages",
              "Instead of a rate: rows of time and rate."),
          new SpecKey(
              "per-agent",
              "",
              SWITCH,
              "load.per_agent",
              "Each agent runs the whole shape or count."),
          new SpecKey("arrivals", "KIND", WORD, "load.arrivals", "even (default) or poisson."),
          new SpecKey(
              "burst",
              "D",
              DURATION,
              "burst_s",
              "How far a stalled sender may fall behind before it skips. Default: 1s."),
          new SpecKey(
              "target",
              "URL",
              LIST,
              "wire.targets",
              "Where to send: tcp://, udp://, tls://, relp://, relp+tls://, unix://, unixgram://, journald://, http(s)://, file:PATH or stdout:. Several share the traffic. Default without a coordinator: a built-in sink."),
          new SpecKey(
              "pattern",
              "P",
              TEXT,
              "content.pattern",
              "The message text, in the pattern language. Default: random words."),
          new SpecKey(
              "preset",
              "NAME",
              WORD,
              "content.preset",
              "A ready pattern; loadctl presets lists them."),
          new SpecKey(
              "replay",
              "FILE",
              FILE,
              "content.replay",
              "Send a file's lines: plain, gzip, or - for standard input."),
          new SpecKey(
              "loop", "", SWITCH, "content.replay_loop", "Replay the file again at its end."),
          new SpecKey(
              "dictionary",
              "FILE",
              FILE,
              "content.dictionary",
              "The words of randword and words(), one on each line."),
          new SpecKey(
              "format",
              "F",
              WORD,
              "content.format",
              "raw, rfc3164, rfc5424, gelf or json. Default: raw for a pattern or replay with no header flag, else rfc5424."),
          new SpecKey(
              "framing",
              "F",
              WORD,
              "content.framing",
              "lf, crlf, nul or octet. Default: what the target's receivers expect."),
          new SpecKey(
              "size",
              "N|MIN..MAX",
              TEXT,
              "content.size",
              "Pad or cut each message to this many bytes, header included."),
          new SpecKey(
              "priority",
              "SELECTOR",
              TEXT,
              "content.priority",
              "Facilities and levels as in syslog.conf, with optional weights. Default: user.=notice."),
          new SpecKey("host", "P", TEXT, "content.host", "The header's host name, a pattern."),
          new SpecKey("hosts", "N", COUNT, "content.hosts", "Simulate this many hosts."),
          new SpecKey(
              "tag", "P", TEXT, "content.tag", "The tag or app name, a pattern. Default: loadctl."),
          new SpecKey("pid", "P", TEXT, "content.pid", "The header's process id, a pattern."),
          new SpecKey("msgid", "P", TEXT, "content.msgid", "The RFC 5424 message id, a pattern."),
          new SpecKey(
              "sd",
              "ID.NAME=P",
              LIST,
              "content.structured_data",
              "A structured data parameter; its value is a pattern."),
          new SpecKey("mark", "", SWITCH, "content.mark", "Add the run's id to the text."),
          new SpecKey(
              "log-pid",
              "",
              SWITCH,
              "content.log_pid",
              "Log the sender's process id, as openlog's LOG_PID does."),
          new SpecKey(
              "up-to",
              "LEVEL",
              WORD,
              "content.up_to",
              "Leave out less severe levels, as setlogmask's LOG_UPTO does."),
          new SpecKey(
              "truncate", "BYTES", BYTES, "content.truncate", "Cut longer messages to this size."),
          new SpecKey(
              "zoneless-timestamp",
              "",
              SWITCH,
              "content.zoneless_timestamp",
              "Write the pattern's timestamp without its zone, as logload does."),
          new SpecKey(
              "stderr",
              "",
              SWITCH,
              "wire.copy_to_stderr",
              "Copy each message to the agent's standard error."),
          new SpecKey(
              "seed",
              "N",
              SEED,
              "seed",
              "Makes the content repeatable. Default: random, and reported."),
          new SpecKey(
              "connections",
              "N",
              COUNT,
              "wire.connections",
              "Connections per agent and target. Default: 1."),
          new SpecKey(
              "idle-connections",
              "N",
              COUNT,
              "wire.idle_connections",
              "Further connections per agent and target, which stay silent."),
          new SpecKey(
              "reconnect-every",
              "N|D",
              INTERVAL,
              "wire.reconnect_every_messages",
              "Renew each connection after this many messages, or this long."),
          new SpecKey(
              "threads",
              "N",
              COUNT,
              "threads",
              "Sender threads per process. Default: one per core."),
          new SpecKey(
              "source-address",
              "IP",
              TEXT,
              "wire.source_address",
              "The local address to send from."),
          new SpecKey(
              "proxy-protocol",
              "V",
              WORD,
              "wire.proxy_protocol",
              "Begin each connection with a PROXY header: v1 or v2."),
          new SpecKey(
              "tls-ca",
              "FILE",
              FILE,
              "wire.tls.ca",
              "Certificates that the target's must lead to. Default: the system's."),
          new SpecKey(
              "tls-cert",
              "FILE",
              FILE,
              "wire.tls.cert",
              "The client certificate to show the target."),
          new SpecKey("tls-key", "FILE", FILE, "wire.tls.key", "That certificate's private key."),
          new SpecKey(
              "tls-server-name",
              "NAME",
              TEXT,
              "wire.tls.server_name",
              "The name to ask for and to check. Default: the target's host."),
          new SpecKey("tls-version", "V", TEXT, "wire.tls.version", "Only 1.2, or only 1.3."),
          new SpecKey(
              "relp-window",
              "N",
              COUNT,
              "wire.relp_window",
              "Messages that RELP may have unacknowledged."),
          new SpecKey(
              "http-batch",
              "N",
              COUNT,
              "wire.http_batch",
              "Messages in one HTTP request, at most."),
          new SpecKey(
              "http-auth-env",
              "NAME",
              TEXT,
              "wire.http_auth_env",
              "The agent's environment variable that holds the Authorization header."),
          new SpecKey(
              "gelf-compression",
              "KIND",
              WORD,
              "wire.gelf_compression",
              "For GELF on UDP: none (default), gzip or zlib."),
          new SpecKey(
              "gelf-chunk-size",
              "BYTES",
              BYTES,
              "wire.gelf_chunk_bytes",
              "The largest GELF datagram. Default: 1420."),
          new SpecKey(
              "rotate-size",
              "BYTES",
              BYTES,
              "wire.rotate_bytes",
              "Rotate a file target at this size."),
          new SpecKey("rotate-keep", "N", COUNT, "wire.rotate_keep", "Rotated files to keep."),
          new SpecKey(
              "verify",
              "WHERE",
              LIST,
              "verify",
              "Stamp every message and look for it: tcp://, udp://, tls:// or relp:// (listen there), file:PATH, http(s)://HOST:PORT/INDEX (search there), or fleet (the joined sinks)."),
          new SpecKey(
              "drain",
              "D",
              DURATION,
              "drain_s",
              "After sending, wait until all has arrived or this long passes with nothing new. Default: 45s; 2s with the built-in sink."),
          new SpecKey(
              "search-field",
              "NAME",
              TEXT,
              "search.field",
              "The field that holds the text in a search index. Default: message, msg, log, MESSAGE and short_message; * for any."),
          new SpecKey(
              "search-ca",
              "FILE",
              FILE,
              "search.ca",
              "Certificates that the search server's must lead to."),
          new SpecKey(
              "search-poll",
              "D",
              DURATION,
              "search.poll_s",
              "How often to search for markers. Default: 100ms."),
          new SpecKey(
              "threshold",
              "T",
              LIST,
              "thresholds",
              "A rule to meet, such as loss<0.01%, p99<250ms or agent.rate>=95%. Default: rate>=99%, and where verified loss==0 and failed==0."),
          new SpecKey("no-thresholds", "", SWITCH, "no_thresholds", "Drop the default thresholds."),
          new SpecKey(
              "abort-on-fail",
              "",
              SWITCH,
              "abort_on_fail",
              "Stop as soon as a threshold is broken."),
          new SpecKey(
              "baseline",
              "RUN",
              TEXT,
              "baseline",
              "Miss a threshold when worse than this run; last-passed is the last passed run of the same name."),
          new SpecKey(
              "tolerance",
              "PERCENT",
              PERCENT,
              "tolerance_percent",
              "How much worse than the baseline is still a pass."),
          new SpecKey(
              "syslog-conf",
              "FILE",
              FILE,
              "syslog_conf",
              "Add the expected count per action of this syslog.conf to the report."),
          new SpecKey(
              "dialect",
              "NAME",
              WORD,
              "syslog_dialect",
              "Whose rules that file follows: rsyslog (default), illumos or illumos-loghost."),
          new SpecKey("name", "NAME", TEXT, "name", "A name for the run."));

  /** Keys that are alternatives: one that is set later replaces the others. */
  static final List<List<String>> ALTERNATIVES =
      List.of(
          List.of("rate", "rate-per-agent", "shape", "shape-file"),
          List.of("pattern", "preset", "replay"));

  private static final Map<String, SpecKey> BY_SPELLING = new LinkedHashMap<>();

  static {
    ALL.forEach(key -> spellings(key).forEach(spelling -> BY_SPELLING.put(spelling, key)));
  }

  private SpecKeys() {}

  /**
   * Finds a key in any letter case, with dashes or underscores.
   *
   * @param others further names that the caller knows, to suggest for an unknown one
   */
  public static SpecKey named(String name, String... others) {
    SpecKey key = BY_SPELLING.get(name.strip().toLowerCase(Locale.ROOT).replace('_', '-'));
    if (key != null) {
      return key;
    }
    Stream<String> known = Stream.concat(BY_SPELLING.keySet().stream(), Stream.of(others));
    throw new BadInputException(Suggestions.nearest("key", name, known.toList()));
  }

  /** The names that a key has in a scenario: its flag's, and for a list the plural too. */
  public static List<String> spellings(SpecKey key) {
    return switch (key.name()) {
      case "shape" -> List.of("shape", "stages");
      case "target" -> List.of("target", "targets");
      case "threshold" -> List.of("threshold", "thresholds");
      default -> List.of(key.name());
    };
  }
}
