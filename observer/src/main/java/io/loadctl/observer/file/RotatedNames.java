package io.loadctl.observer.file;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Knows the names that rotation gives a file. */
final class RotatedNames {
  private static final List<String> SUFFIXES =
      List.of(".tmp", ".gz", ".zst", ".xz", ".bz2", ".lz4");
  private static final Pattern MARK = Pattern.compile("[-._](?:\\d[-\\d._T:]*|old|bak)");

  private RotatedNames() {}

  /**
   * The names that this one may be a rotation of. {@code app.log} is among them for {@code
   * app.log.1}, {@code app.log-20260101}, {@code app.1.log}, {@code app.log.old}, {@code
   * app.log.gz} and {@code app.log.2.gz}.
   */
  static List<String> originals(String name) {
    List<String> originals = new ArrayList<>();
    String plain = name;
    for (String suffix : SUFFIXES) {
      if (plain.length() > suffix.length() && plain.endsWith(suffix)) {
        addWithoutMark(plain, originals);
        plain = plain.substring(0, plain.length() - suffix.length());
      }
    }
    addWithoutMark(plain, originals);
    if (!plain.equals(name)) {
      originals.add(plain);
    }
    return originals;
  }

  private static void addWithoutMark(String name, List<String> originals) {
    int extension = name.lastIndexOf('.');
    for (int at = 1; at < name.length(); at++) {
      if ("-._".indexOf(name.charAt(at)) < 0) {
        continue;
      }
      if (MARK.matcher(name).region(at, name.length()).matches()) {
        originals.add(name.substring(0, at));
      }
      if (at < extension && MARK.matcher(name).region(at, extension).matches()) {
        originals.add(name.substring(0, at) + name.substring(extension));
      }
    }
  }
}
