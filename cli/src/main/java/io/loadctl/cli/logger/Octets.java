package io.loadctl.cli.logger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Converts to and from strings that hold one byte per char. */
final class Octets {
  private Octets() {}

  static String of(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  static byte[] bytes(String octets) {
    return octets.getBytes(ISO_8859_1);
  }

  /** For file and host names, which Java wants as text. */
  static String text(String octets) {
    return new String(bytes(octets), UTF_8);
  }

  /** The arguments as the shell passed them, also where the JVM could not decode them. */
  static List<String> arguments(String[] args) {
    List<String> octets = new ArrayList<>();
    boolean damaged = false;
    for (String arg : args) {
      octets.add(of(arg));
      damaged |= arg.indexOf('\ufffd') >= 0;
    }
    if (!damaged) {
      return octets;
    }
    List<String> all = Arrays.asList(read("/proc/self/cmdline").split("\0", -1));
    int end = all.size() - 1;
    return end >= args.length ? all.subList(end - args.length, end) : octets;
  }

  /** A small system file, or nothing where this system does not have it. */
  static String read(String file) {
    try (InputStream in = new FileInputStream(file)) {
      return new String(in.readAllBytes(), ISO_8859_1);
    } catch (IOException absent) {
      return "";
    }
  }
}
