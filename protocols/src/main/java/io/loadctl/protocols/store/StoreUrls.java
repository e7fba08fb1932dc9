package io.loadctl.protocols.store;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import java.net.URI;
import java.net.URISyntaxException;

/** Reads the URL of a store that is asked over HTTP. */
public final class StoreUrls {
  private StoreUrls() {}

  /**
   * The server of an entry like {@code NAME+https://HOST/PREFIX/API}. What comes before the API's
   * own path is a prefix, as behind a reverse proxy. The result has a port, and ends with a slash.
   */
  public static URI server(String entry, int defaultPort, String apiPath) {
    refusePassword(entry);
    String url = entry.substring(entry.indexOf('+') + 1);
    Target target =
        Target.parse(
            url.replaceFirst("^(\\w+://(?:\\[[^]]*]|[^:/?]+))(?=[/?]|$)", "$1:" + defaultPort));
    if (!target.query().isEmpty()) {
      throw new BadInputException(UrlSecrets.hide(entry) + " takes no query; use --search-query");
    }
    String path = target.path();
    String prefix = path.contains(apiPath) ? path.substring(0, path.lastIndexOf(apiPath)) : path;
    try {
      return new URI(
              target.scheme().label()
                  + "://"
                  + target.authority()
                  + prefix.replaceFirst("/*$", "/"))
          .parseServerAuthority();
    } catch (URISyntaxException e) {
      throw new BadInputException("\"" + entry + "\" is not a URL: " + e.getReason());
    }
  }

  public static void refusePassword(String entry) {
    if (entry.matches("[^/]*//[^/]*@.*")) {
      throw new BadInputException(
          "a password in the URL would end up in reports; set LOADCTL_SEARCH_USER and LOADCTL_SEARCH_PASSWORD, or LOADCTL_SEARCH_API_KEY");
    }
  }
}
