package io.loadctl.protocols.s3;

import io.loadctl.traffic.delivery.DatedNames;
import io.loadctl.traffic.input.BadInputException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code s3://BUCKET/PREFIX}. As in the AWS CLI, the prefix is plain text, with no escapes. */
record BucketAddress(String bucket, String prefix) {
  private static final Pattern URL = Pattern.compile("(?is)s3://(\\w[\\w.-]{1,254})(?:/(.*))?");

  static BucketAddress parse(String entry) {
    Matcher parts = URL.matcher(entry);
    BadInputException.require(
        parts.matches(),
        "write a bucket as s3://BUCKET/PREFIX; its server goes in AWS_ENDPOINT_URL, and its keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
    String prefix = parts.group(2) == null ? "" : parts.group(2);
    BadInputException.require(
        !prefix.contains("*"),
        entry + " takes no *; every object whose key begins with the prefix is read");
    BadInputException.require(
        !DatedNames.changesWithinAnHour(prefix),
        "the date in " + entry + " changes within an hour; end the prefix after the hour");
    return new BucketAddress(parts.group(1), prefix);
  }

  /** The prefixes of what was logged between two instants. No key begins with two of them. */
  List<String> prefixes(Instant from, Instant until) {
    List<String> distinct = new ArrayList<>();
    for (String each : new TreeSet<>(DatedNames.between(prefix, from, until))) {
      if (distinct.isEmpty() || !each.startsWith(distinct.get(distinct.size() - 1))) {
        distinct.add(each);
      }
    }
    return distinct;
  }
}
