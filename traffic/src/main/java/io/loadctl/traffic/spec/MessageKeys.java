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
              .withHelp("Make the text of each message from this pattern. Default: random words.")
              .wide(2),
          new SpecKey("preset", "NAME", WORD, "content.preset")
              .withHelp("Use a built-in pattern, such as access-log. `loadctl presets` lists them.")
              .wide(1)
              .inForm("Send messages like those of a real program, instead of a pattern."),
          new SpecKey("replay", "FILE", FILE, "content.replay")
              .withHelp(
                  "Send the lines of this file, which may be compressed. - is standard input."),
          new SpecKey("loop", "", SWITCH, "content.replay_loop")
              .withHelp("Start the replay again when the file ends.")
              .needs(Needs.FILE),
          new SpecKey("dictionary", "FILE", FILE, "content.dictionary")
              .withHelp(
                  "Take the words for randword and words() from this file, one on each line."),
          new SpecKey("format", "F", WORD, "content.format")
              .withHelp(
                  "Write messages as raw, rfc3164, rfc5424, gelf, json or ecs. Default: rfc5424. It is raw for a protocol that has its own fields, and for a pattern, a replay or container logs if you set no part of the header.")
              .inForm("raw, rfc3164, rfc5424, gelf, json or ecs. The preview shows the default."),
          new SpecKey("framing", "F", WORD, "content.framing")
              .withHelp(
                  "Separate messages with lf, crlf or nul, or put the length first (octet). Default: what is usual for the target."),
          new SpecKey("line-ends", "HOW", WORD, "content.line_ends")
              .withHelp(
                  "Choose escape or keep for a line end inside a message, when the framing is lf or crlf. With keep, one message has several lines. Default: escape."),
          new SpecKey("stamp-in", "PLACE", WORD, "content.stamp_in")
              .withHelp(
                  "Put the stamp for --verify at the end of the text, at its start, or in a field. Default: where the pattern or preset says, or else end.")
              .needs(Needs.FLEET),
          new SpecKey("size", "N|MIN..MAX", TEXT, "content.size")
              .withHelp("Pad or cut each message to this many bytes, header included."),
          new SpecKey("priority", "SELECTOR", TEXT, "content.priority")
              .withHelp(
                  "Use these facilities and levels, written as in syslog.conf. Each may have a weight. Default: user.=notice."),
          new SpecKey("host", "P", TEXT, "content.host")
              .withHelp("Make the host name in the header from this pattern."),
          new SpecKey("hosts", "N", COUNT, "content.hosts")
              .withHelp("Use this many different host names."),
          new SpecKey("tag", "P", TEXT, "content.tag")
              .withHelp("Make the tag (the app name) from this pattern. Default: loadctl."),
          new SpecKey("pid", "P", TEXT, "content.pid")
              .withHelp("Make the process id in the header from this pattern."),
          new SpecKey("msgid", "P", TEXT, "content.msgid")
              .withHelp("Make the RFC 5424 message id from this pattern."),
          new SpecKey("sd", "ID.NAME=P", LIST, "content.structured_data")
              .withHelp("Add a parameter of RFC 5424 structured data. Its value is a pattern."),
          new SpecKey("resource", "NAME=P", LIST, "content.resources")
              .withHelp(
                  "Describe the source of the messages. The value is a pattern. It sets OTLP's resource, Loki's labels, Kafka's key, or HEC's host, source, sourcetype and index."),
          new SpecKey("attribute", "NAME=P", LIST, "content.attributes")
              .withHelp("Add a field to each record or JSON message. Its value is a pattern."),
          new SpecKey("malformed", "KIND=SHARE", LIST, "content.malformed")
              .withHelp(
                  "Make some messages bad on purpose, as in invalid-utf8=1%. KIND is invalid-utf8, control, empty, oversize(SIZE), broken-json, type-change, bad-header, old(D) or future(D)."),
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
              .withHelp(
                  "Send the same content as any other run with this seed. Default: a random seed, which the report shows."));

  private MessageKeys() {}
}
