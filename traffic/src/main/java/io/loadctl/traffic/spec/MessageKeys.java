package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.BYTES;
import static io.loadctl.traffic.spec.SpecKey.Kind.COUNT;
import static io.loadctl.traffic.spec.SpecKey.Kind.FILE;
import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.SEED;
import static io.loadctl.traffic.spec.SpecKey.Kind.SWITCH;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;
import static io.loadctl.traffic.spec.SpecKey.Kind.WORD;

import io.loadctl.traffic.spec.SpecKey.Needs;
import java.util.List;

/** The keys that say what the messages say, and how they are laid out. */
final class MessageKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("pattern", "P", TEXT, "content.pattern")
              .withHelp("The message text, in the pattern language. Default: random words.")
              .wide(2),
          new SpecKey("preset", "NAME", WORD, "content.preset")
              .withHelp("A ready pattern; loadctl presets lists them.")
              .wide(1)
              .inForm("Ready messages of a real kind, in place of a pattern."),
          new SpecKey("replay", "FILE", FILE, "content.replay")
              .withHelp("Send a file's lines: plain, gzip, or - for standard input."),
          new SpecKey("loop", "", SWITCH, "content.replay_loop")
              .withHelp("Replay the file again at its end.")
              .needs(Needs.FILE),
          new SpecKey("dictionary", "FILE", FILE, "content.dictionary")
              .withHelp("The words of randword and words(), one on each line."),
          new SpecKey("format", "F", WORD, "content.format")
              .withHelp(
                  "raw, rfc3164, rfc5424, gelf, json or ecs. Default: raw for a pattern, a replay or container logs with no header flag and for protocols with fields of their own, else rfc5424."),
          new SpecKey("framing", "F", WORD, "content.framing")
              .withHelp("lf, crlf, nul or octet. Default: what the target's receivers expect."),
          new SpecKey("line-ends", "HOW", WORD, "content.line_ends")
              .withHelp(
                  "escape or keep: a line end in the text under lf and crlf. keep sends a record of several lines. Default: escape."),
          new SpecKey("stamp-in", "PLACE", WORD, "content.stamp_in")
              .withHelp(
                  "end, start or field: where --verify puts the stamp. Default: where the pattern or preset says, else end.")
              .needs(Needs.FLEET),
          new SpecKey("size", "N|MIN..MAX", TEXT, "content.size")
              .withHelp("Pad or cut each message to this many bytes, header included."),
          new SpecKey("priority", "SELECTOR", TEXT, "content.priority")
              .withHelp(
                  "Facilities and levels as in syslog.conf, with optional weights. Default: user.=notice."),
          new SpecKey("host", "P", TEXT, "content.host")
              .withHelp("The header's host name, a pattern."),
          new SpecKey("hosts", "N", COUNT, "content.hosts").withHelp("Simulate this many hosts."),
          new SpecKey("tag", "P", TEXT, "content.tag")
              .withHelp("The tag or app name, a pattern. Default: loadctl."),
          new SpecKey("pid", "P", TEXT, "content.pid")
              .withHelp("The header's process id, a pattern."),
          new SpecKey("msgid", "P", TEXT, "content.msgid")
              .withHelp("The RFC 5424 message id, a pattern."),
          new SpecKey("sd", "ID.NAME=P", LIST, "content.structured_data")
              .withHelp("A structured data parameter; its value is a pattern."),
          new SpecKey("resource", "NAME=P", LIST, "content.resources")
              .withHelp(
                  "The source of the messages, as a pattern: OTLP's resource, Loki's labels, HEC's host, source, sourcetype and index, Kafka's key."),
          new SpecKey("attribute", "NAME=P", LIST, "content.attributes")
              .withHelp("A field of each record or JSON message; its value is a pattern."),
          new SpecKey("malformed", "KIND=SHARE", LIST, "content.malformed")
              .withHelp(
                  "Make a share of the messages bad, as in invalid-utf8=1%. KIND: invalid-utf8, control, empty, oversize(SIZE), broken-json, type-change, bad-header, old(D) or future(D)."),
          new SpecKey("mark", "", SWITCH, "content.mark").withHelp("Add the run's id to the text."),
          new SpecKey("log-pid", "", SWITCH, "content.log_pid")
              .withHelp("Log the sender's process id, as openlog's LOG_PID does."),
          new SpecKey("up-to", "LEVEL", WORD, "content.up_to")
              .withHelp("Leave out less severe levels, as setlogmask's LOG_UPTO does."),
          new SpecKey("truncate", "BYTES", BYTES, "content.truncate")
              .withHelp("Cut longer messages to this size."),
          new SpecKey("zoneless-timestamp", "", SWITCH, "content.zoneless_timestamp")
              .withHelp("Write the pattern's timestamp without its zone, as logload does."),
          new SpecKey("seed", "N", SEED, "seed")
              .withHelp("Makes the content repeatable. Default: random, and reported."));

  private MessageKeys() {}
}
