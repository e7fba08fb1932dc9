package io.loadctl.traffic.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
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

/** Where delivery is observed: one entry of {@code --verify}. */
public sealed interface Place {
  /** The entry that names the sinks which have joined the coordinator. */
  String FLEET = "fleet";

  /** Whether only the client that started the run can look there. */
  default boolean inClientOnly() {
    return this instanceof Listener || this instanceof File;
  }

  static Place parse(String text) {
    String entry = text.strip();
    int colon = entry.indexOf(':');
    String scheme = entry.substring(0, Math.max(colon, 0)).toLowerCase(Locale.ROOT);
    if (entry.equalsIgnoreCase(FLEET)) {
      return new Fleet();
    }
    return switch (scheme) {
      case "file" -> File.of(entry.substring(colon + 1));
      case "http", "https" -> Search.of(entry);
      case "tcp", "udp", "tls", "relp", "relp+tls" -> Listener.of(entry);
      default ->
          throw new BadInputException(
              "\""
                  + text
                  + "\" is no place to look for messages; write tcp://HOST:PORT (or udp,"
                  + " tls, relp, relp+tls), file:PATH, http(s)://HOST:PORT/INDEX or fleet");
    };
  }

  /** The sinks that have joined the coordinator. */
  record Fleet() implements Place {}

  /** A file that the receiver writes. */
  record File(Path path) implements Place {
    private static File of(String path) {
      if (path.isEmpty()) {
        throw new BadInputException("file: needs a path, like file:/var/log/messages");
      }
      try {
        return new File(Path.of(path));
      } catch (InvalidPathException e) {
        throw new BadInputException("\"" + path + "\" is not a path: " + e.getReason());
      }
    }
  }

  /**
   * An address to listen on. Port 0 is any free one.
   *
   * @param tlsFiles paths by the names {@code cert}, {@code key} and {@code ca}
   */
  record Listener(Target address, Map<String, String> tlsFiles) implements Place {
    private static Listener of(String entry) {
      String[] parts = entry.split("\\?", 2);
      Target address = Target.parseListener(parts[0]);
      Map<String, String> files = new HashMap<>();
      for (String option : parts.length < 2 ? new String[0] : parts[1].split("&", -1)) {
        String[] pair = option.split("=", 2);
        if (!address.scheme().usesTls()
            || pair.length < 2
            || !Set.of("cert", "key", "ca").contains(pair[0])) {
          throw new BadInputException(
              "\""
                  + option
                  + "\" is not an option here; tls:// and relp+tls:// take"
                  + " ?cert=FILE&key=FILE&ca=FILE");
        }
        files.put(pair[0], pair[1]);
      }
      return new Listener(address, Map.copyOf(files));
    }
  }

  /**
   * Indices of an Elasticsearch or OpenSearch server.
   *
   * @param server its URL, which ends with a slash
   * @param index names and wildcards, with commas between, in which {@code {date}} stands for
   *     today; empty for all
   */
  record Search(URI server, String index) implements Place {
    private static final Pattern FORM =
        Pattern.compile("(?i)(https?://[^/?#]+(?:/[^?#]*?)??)(?:/([^/?#]*))?/?");

    private static Search of(String entry) {
      if (entry.matches("[^/]*//[^/]*@.*")) {
        throw new BadInputException(
            "a password in the URL would end up in reports; set LOADCTL_SEARCH_USER and"
                + " LOADCTL_SEARCH_PASSWORD, or LOADCTL_SEARCH_API_KEY");
      }
      Matcher form = FORM.matcher(entry);
      try {
        if (form.matches()) {
          URI server = new URI(form.group(1) + "/");
          String index = form.group(2) == null ? "" : form.group(2).replace("+", "%2B");
          if (server.getHost() != null && server.getPort() <= 0xffff) {
            return new Search(server, URLDecoder.decode(index, UTF_8));
          }
        }
      } catch (URISyntaxException | IllegalArgumentException e) {
        throw malformed(entry);
      }
      throw malformed(entry);
    }

    private static BadInputException malformed(String entry) {
      return new BadInputException(
          "\"" + entry + "\" is not the URL of an index; write it like http://search:9200/logs-*");
    }

    public int port() {
      if (server.getPort() >= 0) {
        return server.getPort();
      }
      return server.getScheme().equalsIgnoreCase("https") ? 443 : 80;
    }
  }
}
