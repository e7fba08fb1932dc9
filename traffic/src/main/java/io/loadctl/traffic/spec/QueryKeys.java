package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.LIST;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;

import io.loadctl.traffic.spec.SpecKey.Needs;
import java.util.List;

/** The keys that say how the store is searched beside the load. */
final class QueryKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("query", "NAME[=PATTERN]", LIST, "queries")
              .withHelp(
                  "Search the store of --verify during the load, and time and check its answers. needle looks up one stored message, latest gets the newest 100, and count counts the run's messages by time. Any other query needs a pattern in the store's own language.")
              .needs(Needs.FLEET),
          new SpecKey("query-rate", "R", TEXT, "query_rate")
              .withHelp("Send each query this many times a second. Default: 1.")
              .needs(Needs.FLEET),
          new SpecKey("query-time-field", "NAME", TEXT, "query_time_field")
              .withHelp(
                  "Let the queries latest and count take the time from this field of a search index. Default: @timestamp.")
              .needs(Needs.FLEET));

  private QueryKeys() {}
}
