package io.loadctl.traffic.stamp;

import java.util.zip.CRC32C;

/**
 * Compares the text before a stamp with its checksum: as it stands, and then with the escapes of
 * relays undone, layer by layer.
 */
final class TextCheck {
  /** JSON in JSON in JSON, as when a shipper forwards a container runtime's log of a JSON line. */
  private static final int MAX_LAYERS = 3;

  /** An escape has at most six bytes for each that it stands for, and the next layer adds one. */
  private static final int MAX_GROWTH = 8;

  private final CRC32C crc = new CRC32C();
  private byte[] unwrapped = new byte[0];
  private byte[] variant = new byte[0];

  boolean matches(byte[] bytes, int from, int to, int length, int checksum) {
    return endsWith(bytes, from, to, length, checksum)
        || matchesUnescaped(bytes, Math.max(from, to - length * MAX_GROWTH), to, length, checksum);
  }

  private boolean matchesUnescaped(byte[] bytes, int from, int to, int length, int checksum) {
    int size = to - from;
    if (unwrapped.length < size) {
      unwrapped = new byte[size];
      variant = new byte[size];
    }
    System.arraycopy(bytes, from, unwrapped, 0, size);
    for (int layer = 0; layer <= MAX_LAYERS; layer++) {
      if (endsWith(unwrapped, 0, size, length, checksum)
          || endsWith(variant, 0, Escapes.undoControls(unwrapped, size, variant), length, checksum)
          || endsWith(
              variant, 0, Escapes.undoSpacing(unwrapped, size, variant), length, checksum)) {
        return true;
      }
      int shorter = Escapes.undoJson(unwrapped, size);
      if (shorter == size) {
        break;
      }
      size = shorter;
    }
    return false;
  }

  private boolean endsWith(byte[] bytes, int from, int to, int length, int checksum) {
    if (to - from < length) {
      return false;
    }
    crc.reset();
    crc.update(bytes, to - length, length);
    return (crc.getValue() & Stamps.CHECKSUM_MASK) == checksum;
  }
}
