package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.DURATION;
import static io.loadctl.traffic.spec.SpecKey.Kind.FILE;
import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.SWITCH;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;

import io.loadctl.traffic.delivery.StoreKind;
import io.loadctl.traffic.spec.SpecKey.Needs;
import java.util.List;

/** The keys that say where delivery is observed. */
final class VerifyKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("verify", "[NAME=]WHERE", LIST, "verify")
              .withHelp(
                  "Check that every message arrives at this place. With tcp://, udp://, otlp:// and the like, or listen:URL, loadctl listens there. With file:PATH it follows a file or folder; PATH may have * and {date}. It reads messages back from "
                      + StoreKind.usages()
                      + ". fleet means the joined sinks. later only stamps the messages, for `loadctl verify`. NAME lets --expect and rules refer to the place.")
              .needs(Needs.FLEET)
              .inForm(
                  "Check that every message arrives. Write fleet for the joined sinks, a store or file that a joined sink may read, or later to check an export afterwards. NAME= before it names the place."),
          new SpecKey("expect", "NAME=SELECTOR", LIST, "expect")
              .withHelp(
                  "The place NAME of --verify must get these messages and no others. SELECTOR is as in syslog.conf, such as *.err, or stream:A,B. Default: all messages.")
              .needs(Needs.FLEET),
          new SpecKey("drain", "D", DURATION, "drain_s")
              .withHelp(
                  "After sending, stop waiting for missing messages when nothing new has arrived for this long. When all have arrived, look for duplicates for up to 5s more. Default: 75s, or 2s with the built-in sink."),
          new SpecKey("overdue", "D", DURATION, "overdue_s")
              .withHelp(
                  "While the run lasts, a message that has not been seen this long after it was sent counts as overdue. With this option, a store is also read during the run. Default: --drain.")
              .needs(Needs.FLEET),
          new SpecKey("no-marker-check", "", SWITCH, "no_marker_check")
              .withHelp(
                  "Start the load without waiting for a first test message (a marker) to arrive. Use it for outputs that buffer.")
              .needs(Needs.FLEET),
          new SpecKey("forbid", "REGEX", LIST, "forbid")
              .withHelp(
                  "Fail the run if a message that arrives matches this regular expression (RE2).")
              .needs(Needs.FLEET),
          new SpecKey("require", "REGEX", LIST, "require")
              .withHelp(
                  "Fail the run if a message that arrives does not match this regular expression (RE2).")
              .needs(Needs.FLEET),
          new SpecKey("sink-fault", "FROM..TO: KIND", LIST, "sink_faults")
              .withHelp(
                  "Run a drill: make the sinks fail for a time, as in '10s..25s: refuse'. KIND is refuse, reset, stall, slow(RATE) or status(CODE). A joined sink needs --allow-faults.")
              .needs(Needs.FLEET)
              .inForm(
                  "Make the joined sinks fail for a time, to test your pipeline's queue. The sinks must run with --allow-faults.")
              .wide(1),
          new SpecKey("search-field", "NAME", TEXT, "search.field")
              .withHelp(
                  "Look for the text in this field of a search index, or this column of a table; * means any. Default: the usual names, such as message, msg, log and Body.")
              .needs(Needs.FLEET),
          new SpecKey("search-query", "QUERY", TEXT, "search.query")
              .withHelp(
                  "Search only these streams: a selector for Loki, a filter for VictoriaLogs, or a WHERE condition for ClickHouse. Default: all, and in Loki those with job=\"loadctl\" or any service_name.")
              .needs(Needs.FLEET),
          new SpecKey("search-header", "K=V", LIST, "search.headers")
              .withHelp(
                  "Add this header to each search request, such as X-Scope-OrgID=team-a. Write a secret as K=env:LOADCTL_SEARCH_NAME.")
              .needs(Needs.FLEET),
          new SpecKey("search-ca", "FILE", FILE, "search.ca")
              .withHelp("Trust this CA for the search server's certificate."),
          new SpecKey("search-poll", "D", DURATION, "search.poll_s")
              .withHelp(
                  "Search for markers, or list a bucket, at this interval. Default: 100ms, and 1s for a bucket.")
              .needs(Needs.FLEET));

  private VerifyKeys() {}
}
