package io.loadctl.traffic.delivery;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.HeaderSetting;
import java.util.List;

/** The values of {@code --search-header}. */
public final class SearchHeaders {
  private static final String FLAG = "--search-header";

  private SearchHeaders() {}

  public static List<HeaderSetting> parse(SearchSpec spec) {
    List<HeaderSetting> headers =
        HeaderSetting.parseAll(FLAG, spec.getHeadersList(), "LOADCTL_SEARCH_");
    for (HeaderSetting header : headers) {
      if (header.name().matches("(?i)host|connection")) {
        throw new BadInputException(
            FLAG, "loadctl decides " + header.name() + " itself; leave it out");
      }
    }
    return headers;
  }
}
