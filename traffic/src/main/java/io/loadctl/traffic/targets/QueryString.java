package io.loadctl.traffic.targets;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Splits what follows the {@code ?} of a URL. Library parsers also decode it, which would turn the
 * file in {@code ?cert=a+b.pem} into {@code a b.pem}; a caller that wants that uses URLDecoder.
 */
public final class QueryString {
  private QueryString() {}

  /** The options in their order, not decoded. One without {@code =} has an empty value. */
  public static Map<String, String> parse(String query) {
    Map<String, String> options = new LinkedHashMap<>();
    for (String option : query.split("&", -1)) {
      String[] pair = option.split("=", 2);
      if (!option.isEmpty()) {
        options.put(pair[0], pair.length < 2 ? "" : pair[1]);
      }
    }
    return Collections.unmodifiableMap(options);
  }
}
