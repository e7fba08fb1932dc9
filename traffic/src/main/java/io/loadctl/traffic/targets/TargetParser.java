package io.loadctl.traffic.targets;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target.HostPort;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The grammar of URLs. */
final class TargetParser {
  private static final Pattern URL = Pattern.compile("([A-Za-z][A-Za-z+]*):(//)?(.*)");
  private static final Pattern NETWORK = Pattern.compile("([^/?]*)([/?][!-~]*)?");
  private static final Pattern HOST_PORT =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]+(?:%[\\w.-]+)?)]|([\\w.-]+))(?::(\\d{1,9}))?");

  /** Kafka's own rule for the name of a topic. */
  private static final Pattern TOPIC = Pattern.compile("/(?!\\.{1,2}$)[\\w.-]{1,249}");

  private final String url;
  private final Scheme scheme;
  private final PathForm form;

  private TargetParser(String url, Scheme scheme) {
    this.url = UrlSecrets.hide(url);
    this.scheme = scheme;
    this.form = scheme.protocol().pathForm();
  }

  static Target parse(String url) {
    if (url.contains("@") && url.matches("(?s)[^/]*//[^/]*@.*")) {
      throw new BadInputException(
          "a URL must not hold a user or password, as reports show it; use the environment");
    }
    Matcher parts = URL.matcher(url.strip());
    if (!parts.matches() || (parts.group(2) == null && parts.group(3).matches("\\d+"))) {
      throw new BadInputException(
          "\""
              + url.replaceFirst("(?s)\\?.*", "?...")
              + "\" is not a URL; write it like tcp://logs:514");
    }
    TargetParser parser = new TargetParser(url, Scheme.parse(parts.group(1)));
    String rest = parts.group(3);
    return parser.scheme.isNetwork() ? parser.network(rest) : parser.local(rest);
  }

  private Target network(String rest) {
    Matcher parts = NETWORK.matcher(rest);
    if (!parts.matches()) {
      throw malformed();
    }
    List<HostPort> all = Arrays.stream(parts.group(1).split(",", -1)).map(this::hostPort).toList();
    if (all.size() > 1 && form != PathForm.TOPIC) {
      throw malformed();
    }
    String path = path(parts.group(2) == null ? "/" : parts.group(2).replaceFirst("^\\?", "/?"));
    return new Target(
        scheme, all.get(0).host(), all.get(0).port(), path, all.subList(1, all.size()));
  }

  private HostPort hostPort(String text) {
    Matcher parts = HOST_PORT.matcher(text);
    if (!parts.matches()) {
      throw malformed();
    }
    int port = parts.group(3) == null ? scheme.defaultPort() : Integer.parseInt(parts.group(3));
    if (port > 65535) {
      throw new BadInputException(url + " has port " + port + "; use a port from 1 to 65535");
    }
    return new HostPort(parts.group(1) == null ? parts.group(2) : parts.group(1), port);
  }

  private String path(String given) {
    switch (form) {
      case HTTP -> {
        boolean bare = given.equals("/") || given.startsWith("/?");
        return bare ? scheme.protocol().facts().defaultPath() + given.substring(1) : given;
      }
      case TOPIC -> {
        if (!TOPIC.matcher(given).matches()) {
          throw new BadInputException(
              "\"%s\" needs a topic of letters, digits, '.', '_' and '-', like %s://broker:9092/logs"
                  .formatted(url, scheme.label()));
        }
        return given;
      }
      default -> {
        if (!given.equals("/")) {
          throw malformed();
        }
        return "";
      }
    }
  }

  private Target local(String given) {
    if (form == PathForm.OUTPUT && !given.isEmpty()) {
      throw new BadInputException("\"" + url + "\" takes no path; write stdout:");
    }
    String path = given.isEmpty() ? scheme.protocol().facts().defaultPath() : given;
    boolean missing = path.isEmpty() || (form == PathForm.FOLDER && path.startsWith("?"));
    if (form != PathForm.OUTPUT && (missing || path.indexOf('\0') >= 0)) {
      String example = form == PathForm.FOLDER ? ":/tmp/pods?pods=10" : ":///var/run/log";
      throw new BadInputException("\"" + url + "\" needs a path, like " + scheme.label() + example);
    }
    return new Target(scheme, "", 0, path);
  }

  private BadInputException malformed() {
    String rest = form == PathForm.TOPIC ? "[,HOST:PORT...]/TOPIC" : "";
    return new BadInputException(
        "\"%s\" is not a URL; write %s://HOST:PORT%s, with an IPv6 address in brackets"
            .formatted(url, scheme.label(), rest));
  }
}
