package io.loadctl.traffic.stamp;

import java.util.Arrays;

/**
 * Compares the text around a stamp with its proof: as it stands, and then with the escapes of
 * relays undone, layer by layer and in every order. One thread at a time may call it.
 */
final class TextCheck {
  /** As when a CSV export holds a shipper's JSON of a container's log of a syslog server's JSON. */
  private static final int MAX_LAYERS = 5;

  /** An escape has at most six bytes for each that it stands for, and further layers add some. */
  private static final int MAX_GROWTH = 12;

  private static final int MAX_OBJECT_STARTS = 16;
  private static final int KEPT_BYTES = 1 << 16;
  private static final byte[] NOTHING = {};

  private static final Undo[] OF_ONE_LINE = {
    Escapes::undoJson, Escapes::undoControlsInLine, Escapes::undoCsv
  };
  private static final Undo[] OF_ANY_TEXT = {
    Escapes::undoJson, Escapes::undoControls, Escapes::undoCsv
  };

  private final Checksums checksums = new Checksums();
  private final JsonDigest digest = new JsonDigest();
  private final byte[][] layers = new byte[MAX_LAYERS + 1][0];
  private Extent extent = Extent.BEFORE;
  private long proof;
  private boolean multiline;
  private int membersAsItCame;
  private int linesBefore;
  private int linesAfter;

  private interface Undo {
    int apply(byte[] text, int from, int to, byte[] into, int at);
  }

  boolean matches(
      byte[] text, int from, int at, int to, Extent extent, long proof, boolean multiline) {
    this.extent = extent;
    this.proof = proof;
    this.multiline = multiline;
    membersAsItCame = 0;
    int reach = (int) (proof >>> Extent.CHECKSUM_BITS) * MAX_GROWTH;
    // The length leaves out empty lines, of which a text may have any number.
    int earliest = multiline ? from : Math.max(from, at - reach);
    boolean matches =
        extent == Extent.BEFORE
            ? search(text, earliest, at, at + Stamps.BYTES, 0)
            : search(text, from, at, to, 0);
    if (layers[0].length > KEPT_BYTES || layers[MAX_LAYERS].length > KEPT_BYTES) {
      Arrays.fill(layers, NOTHING);
    }
    return matches;
  }

  /** After a mismatch of an object: how many members stood with the stamp, escapes not undone. */
  int membersAsItCame() {
    return membersAsItCame;
  }

  /** After a match of a text with several lines: how many came before the stamp's line. */
  int linesBefore() {
    return linesBefore;
  }

  int linesAfter() {
    return linesAfter;
  }

  private boolean search(byte[] text, int from, int at, int to, int layer) {
    if (matchesAsItStands(text, from, at, to) || matchesRewritten(text, from, at, to, layer)) {
      return true;
    }
    if (layer == MAX_LAYERS) {
      return false;
    }
    // An object may have line feeds among its members, and a text in another field at its ends.
    boolean oneLine = !multiline && extent != Extent.OBJECT && extent != Extent.ELSEWHERE;
    for (Undo undo : oneLine ? OF_ONE_LINE : OF_ANY_TEXT) {
      byte[] into = room(layer, to - from);
      int stampAt = undo.apply(text, from, at, into, 0);
      int end = undoAfter(undo, text, at, to, into, stampAt);
      if (end < to - from && search(into, 0, stampAt, end, layer + 1)) {
        return true;
      }
    }
    return false;
  }

  private boolean matchesAsItStands(byte[] text, int from, int at, int to) {
    if (!checksums.match(text, from, at, to, extent, proof)) {
      return false;
    }
    if (multiline) {
      linesBefore = Coverage.lineFeeds(text, checksums.coveredFrom, at);
      linesAfter = Coverage.lineFeeds(text, at, checksums.coveredTo);
    }
    return true;
  }

  /** What is undone only once, after all escapes. */
  private boolean matchesRewritten(byte[] text, int from, int at, int to, int layer) {
    if (extent == Extent.OBJECT) {
      return matchesDigest(text, from, at, to, layer);
    }
    if (!multiline) {
      return false;
    }
    Undo undo = Escapes::tidyLineEnds;
    byte[] into = room(MAX_LAYERS, to - from);
    int stampAt = undo.apply(text, from, at, into, 0);
    int end = undoAfter(undo, text, at, to, into, stampAt);
    return end < to - from && matchesAsItStands(into, 0, stampAt, end);
  }

  private boolean matchesDigest(byte[] text, int from, int at, int to, int layer) {
    int tried = 0;
    for (int open = from; open < at && tried < MAX_OBJECT_STARTS; open++) {
      if (text[open] == '{') {
        int end = digest.read(text, open, at, to, proof >>> Extent.DIGEST_BITS);
        if (end > at) {
          membersAsItCame = layer == 0 ? digest.innermostMembers() : membersAsItCame;
          return digest.found();
        }
        tried += end < 0 ? 1 : 0;
        open = Math.max(open, end - 1);
      }
    }
    return false;
  }

  /** Copies the stamp and what follows it. No escape reaches into a stamp. */
  private static int undoAfter(Undo undo, byte[] text, int at, int to, byte[] into, int stampAt) {
    System.arraycopy(text, at, into, stampAt, Stamps.BYTES);
    return undo.apply(text, at + Stamps.BYTES, to, into, stampAt + Stamps.BYTES);
  }

  private byte[] room(int layer, int bytes) {
    if (layers[layer].length < bytes) {
      layers[layer] = new byte[bytes + bytes / 4];
    }
    return layers[layer];
  }
}
