package io.loadctl.protocols.transport;

import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One entry of {@code --allow-target} or of a policy file. */
sealed interface TargetRule
    permits NetworkRule, TargetRule.Below, TargetRule.Wildcard, TargetRule.Output {
  String STDOUT = "stdout:";
  Pattern LOCAL = Pattern.compile("(?:(?:file|unix|unixgram|journald|cri):(?://)?)?(/.*)");
  Pattern WILDCARD = Pattern.compile("\\*((?:\\.[\\w-]+)+)\\.?(?::(\\d{1,5}))?");

  static TargetRule parse(String text) {
    Matcher local = LOCAL.matcher(text);
    if (local.matches()) {
      return new Below(Path.of(local.group(1)));
    }
    return text.equals(STDOUT) ? new Output() : NetworkRule.parse(text);
  }

  /** A policy file also takes {@code *.example.com}. */
  static TargetRule parseWithWildcards(String text) {
    if (!text.contains("*")) {
      return parse(text);
    }
    Matcher parts = WILDCARD.matcher(text.toLowerCase(Locale.ROOT));
    int port = parts.matches() && parts.group(2) != null ? Integer.parseInt(parts.group(2)) : 0;
    if (!parts.matches() || (parts.group(2) != null && (port == 0 || port > 65_535))) {
      throw new BadInputException(
          "\""
              + text
              + "\" is not like *.example.com or *.example.com:514; for all addresses, write 0.0.0.0/0 and ::/0");
    }
    return new Wildcard(parts.group(1), port);
  }

  /** Follows links as far as the path exists. */
  static Path real(Path path) throws IOException {
    Path parent = path.getParent();
    if (parent == null || Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      if (!Files.exists(path)) {
        throw new IOException(path + " is a link to nothing");
      }
      return path.toRealPath();
    }
    Path resolved = real(parent).resolve(path.getFileName()).normalize();
    return resolved.equals(path) ? path : real(resolved);
  }

  /** A socket, a file, or a folder with all that is in it. */
  record Below(Path path) implements TargetRule {
    boolean holds(Path realPath) throws IOException {
      return realPath.startsWith(real(path));
    }
  }

  /** Every name that ends in the suffix, on one port or, with port 0, on any. */
  record Wildcard(String suffix, int port) implements TargetRule {
    boolean matches(String host, int toPort) {
      return (port == 0 || port == toPort)
          && host.toLowerCase(Locale.ROOT).replaceFirst("\\.$", "").endsWith(suffix);
    }
  }

  /** The process's standard output and error. */
  record Output() implements TargetRule {}
}
