package io.loadctl.protocols.elasticsearch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.protocols.store.StoreUrls;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.UrlSecrets;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Indices of one server.
 *
 * @param server its URL, which ends with a slash
 * @param index names and wildcards, with commas between, in which {@code {date}} stands for today;
 *     empty for all
 */
record IndexAddress(URI server, String index) {
  private static final Pattern FORM =
      Pattern.compile("(?i)(https?://[^/?#]+(?:/[^?#]*?)??)(?:/([^/?#]*))?/?");

  static IndexAddress parse(String entry) {
    StoreUrls.refusePassword(entry);
    Matcher form = FORM.matcher(entry);
    try {
      if (form.matches()) {
        URI server = new URI(form.group(1) + "/");
        String index = form.group(2) == null ? "" : form.group(2).replace("+", "%2B");
        if (server.getHost() != null && server.getPort() <= 0xffff) {
          return new IndexAddress(server, URLDecoder.decode(index, UTF_8));
        }
      }
    } catch (URISyntaxException | IllegalArgumentException e) {
      throw malformed(entry);
    }
    throw malformed(entry);
  }

  int port() {
    if (server.getPort() >= 0) {
      return server.getPort();
    }
    return server.getScheme().equalsIgnoreCase("https") ? 443 : 80;
  }

  private static BadInputException malformed(String entry) {
    return new BadInputException(
        "\""
            + UrlSecrets.hide(entry)
            + "\" is not the URL of an index; write it like http://search:9200/logs-*");
  }
}
