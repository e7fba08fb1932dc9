package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.DURATION;
import static io.loadctl.traffic.spec.SpecKey.Kind.FILE;
import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;

import java.util.List;

/** The keys that say where delivery is observed. */
final class VerifyKeys {
  static final List<SpecKey> ALL =
      List.of(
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
              "sink-fault",
              "FROM..TO: KIND",
              LIST,
              "sink_faults",
              "Make the run's sinks misbehave for a time, as in '10s..25s: refuse'. KIND is refuse, reset, stall, slow(RATE) or status(CODE). A joined sink needs --allow-faults."),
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
              "How often to search for markers. Default: 100ms."));

  private VerifyKeys() {}
}
