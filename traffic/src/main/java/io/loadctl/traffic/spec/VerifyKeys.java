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
                  "Stamp every message and look for it: tcp://, udp://, otlp:// and the like, or listen:URL (listen there); file:PATH (a file or folder, with * and {date}); "
                      + StoreKind.usages()
                      + " (read back from there); or fleet (the joined sinks).")
              .needs(Needs.FLEET)
              .inForm(
                  "fleet for the joined sinks, or a store or file that a joined sink may read."),
          new SpecKey("expect", "NAME=SELECTOR", LIST, "expect")
              .withHelp(
                  "The place NAME of --verify must get these messages and no others. SELECTOR is as in syslog.conf, such as *.err, or stream:A,B. Default: all messages.")
              .needs(Needs.FLEET),
          new SpecKey("drain", "D", DURATION, "drain_s")
              .withHelp(
                  "After sending, wait until all has arrived or this long passes with nothing new. Duplicates are looked for until 5s after that, or this long if it is less. Default: 75s; 2s with the built-in sink."),
          new SpecKey("no-marker-check", "", SWITCH, "no_marker_check")
              .withHelp(
                  "Start the load without waiting for a first marker, for outputs that buffer.")
              .needs(Needs.FLEET),
          new SpecKey("forbid", "REGEX", LIST, "forbid")
              .withHelp(
                  "Count the arrivals in which this RE2 expression matches; any fails the run.")
              .needs(Needs.FLEET),
          new SpecKey("require", "REGEX", LIST, "require")
              .withHelp(
                  "Count the arrivals in which this RE2 expression does not match; any fails the run.")
              .needs(Needs.FLEET),
          new SpecKey("sink-fault", "FROM..TO: KIND", LIST, "sink_faults")
              .withHelp(
                  "Make the run's sinks misbehave for a time, as in '10s..25s: refuse'. KIND is refuse, reset, stall, slow(RATE) or status(CODE). A joined sink needs --allow-faults.")
              .needs(Needs.FLEET),
          new SpecKey("search-field", "NAME", TEXT, "search.field")
              .withHelp(
                  "The field that holds the text in a search index. Default: message, msg, log, MESSAGE, short_message, body.text, body and Body; * for any.")
              .needs(Needs.FLEET),
          new SpecKey("search-query", "QUERY", TEXT, "search.query")
              .withHelp(
                  "Which streams to search: a selector for Loki (default: those with job=\"loadctl\" or any service_name), or a filter for VictoriaLogs (default: all).")
              .needs(Needs.FLEET),
          new SpecKey("search-header", "K=V", LIST, "search.headers")
              .withHelp(
                  "A header of each search request, such as X-Scope-OrgID=team-a. Write a secret as K=env:LOADCTL_SEARCH_NAME.")
              .needs(Needs.FLEET),
          new SpecKey("search-ca", "FILE", FILE, "search.ca")
              .withHelp("Certificates that the search server's must lead to."),
          new SpecKey("search-poll", "D", DURATION, "search.poll_s")
              .withHelp("How often to search for markers. Default: 100ms.")
              .needs(Needs.FLEET));

  private VerifyKeys() {}
}
