package io.loadctl.traffic.routing;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Names rsyslog's actions, so that all the ways to write one destination give one route. */
final class RsyslogActions {
  private static final Pattern FILE_PREFIX = Pattern.compile("(?i)^(?::omfile:)?-?(?=/)");
  private static final Pattern TEMPLATE_OR_COMMENT = Pattern.compile("[;\\s]");

  private RsyslogActions() {}

  /** Such as {@code -/var/log/mail;Template}, {@code @@host:514} or {@code root, operator}. */
  static String classic(String text) {
    String action = FILE_PREFIX.matcher(text).replaceFirst("").replace(", ", ",");
    return TEMPLATE_OR_COMMENT.split(action, 2)[0];
  }

  /** An {@code action(...)}, in the classic spelling where it has one. */
  static String object(Map<String, String> parameters, int line) {
    String type = parameters.getOrDefault("type", "action").toLowerCase(Locale.ROOT);
    String unnamed = type + " (line " + line + ")";
    return switch (type) {
      case "omfile" ->
          parameters.containsKey("dynafile")
              ? "?" + parameters.get("dynafile")
              : parameters.getOrDefault("file", unnamed);
      case "ompipe" -> "|" + parameters.getOrDefault("pipe", unnamed);
      case "omusrmsg" -> ":omusrmsg:" + parameters.getOrDefault("users", unnamed);
      case "omfwd" ->
          ("tcp".equalsIgnoreCase(parameters.get("protocol")) ? "@@" : "@")
              + parameters.getOrDefault("target", unnamed)
              + (parameters.containsKey("port") ? ":" + parameters.get("port") : "");
      default -> unnamed;
    };
  }
}
