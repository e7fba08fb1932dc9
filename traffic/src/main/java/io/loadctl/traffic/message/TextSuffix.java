package io.loadctl.traffic.message;

import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.stamp.Stamps;

/**
 * What is added to a text after its padding and is never cut: the mark, and the text around a
 * stamp.
 *
 * @param bytes all of it, with the stamp
 */
record TextSuffix(Literal beforeStamp, boolean hasStamp, Literal afterStamp, int bytes) {
  /** {@code text loadctl-run=ID STAMP}. The mark is empty when there is none. */
  static TextSuffix ofText(String mark, boolean stamped, Escape escape) {
    String before = (mark.isEmpty() ? "" : " loadctl-run=" + mark) + (stamped ? " " : "");
    return of(before, stamped, "", escape);
  }

  /** The last members of a JSON object. */
  static TextSuffix ofObject(String mark, boolean stamped, Escape escape) {
    String member = mark.isEmpty() ? "" : ",\"" + Fields.RUN_MEMBER + "\":\"" + mark + "\"";
    return stamped
        ? of(member + ",\"loadctl\":\"", true, "\"", escape)
        : of(member, false, "", escape);
  }

  /** The last elements of a JSON array. */
  static TextSuffix ofArray(String mark, boolean stamped, Escape escape) {
    String element = mark.isEmpty() ? "" : ",\"loadctl-run=" + mark + "\"";
    return stamped ? of(element + ",\"", true, "\"", escape) : of(element, false, "", escape);
  }

  private static TextSuffix of(String before, boolean stamped, String after, Escape escape) {
    Literal opening = new Literal(escape.apply(before));
    Literal closing = new Literal(escape.apply(after));
    int bytes = opening.maxBytes() + (stamped ? Stamps.BYTES : 0) + closing.maxBytes();
    return new TextSuffix(opening, stamped, closing, bytes);
  }
}
