package io.loadctl.protocols.elasticsearch;

import io.loadctl.traffic.targets.Target;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What a URL's {@code filter_path} leaves in a bulk response.
 *
 * @param isSet then a response may list only some items, so their places are not known
 * @param keepsErrors then an item that is not listed has no error
 */
record BulkFilter(boolean isSet, boolean keepsErrors) {
  private static final List<String> ERROR_PATHS =
      List.of("items.create.error.type", "items.create.error.reason");

  static BulkFilter of(Target target) {
    String given = target.query().getOrDefault("filter_path", "");
    List<String> paths =
        Arrays.asList(given.replaceAll("(?i)%2C", ",").replaceAll("(?i)%2A", "*").split(","));
    boolean onlyExcludes = paths.stream().allMatch(path -> path.startsWith("-"));
    boolean keepsErrors =
        ERROR_PATHS.stream()
            .anyMatch(
                error ->
                    (onlyExcludes || paths.stream().anyMatch(path -> covers(path, error)))
                        && paths.stream()
                            .noneMatch(p -> p.startsWith("-") && covers(p.substring(1), error)));
    return new BulkFilter(!given.isEmpty(), keepsErrors);
  }

  /** A path covers itself and all below it. {@code *} stands for one name, {@code **} for any. */
  private static boolean covers(String path, String member) {
    String glob =
        Pattern.quote(path.replace("**", "\0"))
            .replace("*", "\\E[^.]*\\Q")
            .replace("\0", "\\E.*\\Q");
    return member.matches(glob + "(\\..*)?");
  }
}
