package io.loadctl.traffic.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an entry of {@code --verify}. */
final class PlaceParser {
  private static final Pattern INDEX_URL =
      Pattern.compile("(?i)(https?://[^/?#]+(?:/[^?#]*?)??)(?:/([^/?#]*))?/?");

  private PlaceParser() {}

  static Place parse(String text) {
    String entry = text.strip();
    if (entry.equalsIgnoreCase(Place.FLEET)) {
      return new Place.Fleet();
    }
    int colon = entry.indexOf(':');
    String scheme = entry.substring(0, Math.max(colon, 0)).toLowerCase(Locale.ROOT);
    return switch (scheme) {
      case "file" -> file(entry.substring(colon + 1));
      case "listen" -> listener(entry.substring(colon + 1));
      case "http", "https" -> search(entry);
      case "loki+http", "loki+https" -> new Place.Loki(server(entry, "/loki/api/v1"));
      case "victorialogs+http", "victorialogs+https" ->
          new Place.VictoriaLogs(server(entry, "/select/logsql"));
      case "kafka", "kafka+tls" -> new Place.Topic(Target.parse(entry));
      default -> {
        if (Scheme.find(scheme).filter(Scheme::isNetwork).isEmpty()) {
          throw new BadInputException(
              "\""
                  + text
                  + "\" is no place to look for messages; write tcp://HOST:PORT (or another"
                  + " protocol to listen in), file:PATH, http(s)://HOST:PORT/INDEX,"
                  + " kafka://HOST:PORT/TOPIC, loki+http://HOST, victorialogs+http://HOST or"
                  + " fleet");
        }
        yield listener(entry);
      }
    };
  }

  private static Place file(String path) {
    if (path.isEmpty()) {
      throw new BadInputException("file: needs a path, like file:/var/log/messages");
    }
    try {
      return new Place.File(Path.of(path));
    } catch (InvalidPathException e) {
      throw new BadInputException("\"" + path + "\" is not a path: " + e.getReason());
    }
  }

  private static Place listener(String url) {
    String[] parts = url.split("\\?", 2);
    Target address = Target.parseListener(parts[0]);
    String scheme = address.scheme().label();
    if (!address.scheme().isNetwork() || scheme.matches("(kafka|victorialogs).*")) {
      throw new BadInputException(
          "\"%s\" is nothing to listen on; write tcp://HOST:PORT, or udp, tls, relp, http, otlp,"
                  .formatted(url)
              + " hec+http, loki+http, forward or beats");
    }
    Map<String, String> files = new HashMap<>();
    for (String option : parts.length < 2 ? new String[0] : parts[1].split("&", -1)) {
      String[] pair = option.split("=", 2);
      if (!address.scheme().usesTls()
          || pair.length < 2
          || !Set.of("cert", "key", "ca").contains(pair[0])) {
        throw new BadInputException(
            "\""
                + option
                + "\" is not an option here; tls:// and the other schemes with TLS take"
                + " ?cert=FILE&key=FILE&ca=FILE");
      }
      files.put(pair[0], pair[1]);
    }
    return new Place.Listener(address, Map.copyOf(files));
  }

  private static Place search(String entry) {
    refusePassword(entry);
    Matcher form = INDEX_URL.matcher(entry);
    try {
      if (form.matches()) {
        URI server = new URI(form.group(1) + "/");
        String index = form.group(2) == null ? "" : form.group(2).replace("+", "%2B");
        if (server.getHost() != null && server.getPort() <= 0xffff) {
          return new Place.Search(server, URLDecoder.decode(index, UTF_8));
        }
      }
    } catch (URISyntaxException | IllegalArgumentException e) {
      throw noIndex(entry);
    }
    throw noIndex(entry);
  }

  /** What comes before the API's own path is a prefix, as behind a reverse proxy. */
  private static URI server(String entry, String apiPath) {
    refusePassword(entry);
    Target target = Target.parse(entry);
    if (!target.query().isEmpty()) {
      throw new BadInputException(target + " takes no query; use --search-query");
    }
    String path = target.pathWithoutQuery();
    String prefix = path.contains(apiPath) ? path.substring(0, path.lastIndexOf(apiPath)) : path;
    String scheme = target.scheme().usesTls() ? "https://" : "http://";
    try {
      return new URI(scheme + target.authority() + prefix.replaceFirst("/*$", "/"))
          .parseServerAuthority();
    } catch (URISyntaxException e) {
      throw new BadInputException("\"" + entry + "\" is not a URL: " + e.getReason());
    }
  }

  private static void refusePassword(String entry) {
    if (entry.matches("[^/]*//[^/]*@.*")) {
      throw new BadInputException(
          "a password in the URL would end up in reports; set LOADCTL_SEARCH_USER and"
              + " LOADCTL_SEARCH_PASSWORD, or LOADCTL_SEARCH_API_KEY");
    }
  }

  private static BadInputException noIndex(String entry) {
    return new BadInputException(
        "\""
            + UrlSecrets.hide(entry)
            + "\" is not the URL of an index; write it like http://search:9200/logs-*");
  }
}
