package io.loadctl.traffic.spec;

import io.loadctl.traffic.input.BadInputException;
import java.util.List;
import java.util.Locale;

/**
 * A value, a list or a map in a YAML file or a JSON request, with its place. A node is looked into
 * only when it is asked, so a part that nobody reads can be no error.
 */
public interface InputNode {
  /** One entry of a map. */
  record Entry(InputNode key, InputNode value) {
    /** The key, for maps in which its letter case means nothing. */
    public String name() {
      return key.text().toLowerCase(Locale.ROOT);
    }
  }

  /** Its place, such as {@code a.yaml, line 3}. */
  String where();

  /** Its place as a value of this key, such as {@code a.yaml, line 3, rate}. */
  String where(SpecKey key);

  boolean isList();

  boolean isMap();

  /** The value as it would be typed. A list or a map is a {@link BadInputException}. */
  String text();

  /** The items of a list. Anything else is a list of itself. */
  List<InputNode> items();

  /** The entries of a map. Anything else is a {@link BadInputException}. */
  List<Entry> entries();
}
