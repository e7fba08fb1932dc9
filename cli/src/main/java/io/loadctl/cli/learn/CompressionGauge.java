package io.loadctl.cli.learn;

import io.loadctl.traffic.dice.Dice;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;

/** Measures how well records compress, on a few blocks that are drawn evenly from all of them. */
final class CompressionGauge {
  static final int BLOCK_BYTES = 256 << 10;
  static final int BLOCKS = 6;

  private final List<byte[]> kept = new ArrayList<>();
  private final ByteArrayOutputStream block = new ByteArrayOutputStream();
  private long blocks;

  void add(byte[] record, int length) {
    block.write(record, 0, length);
    block.write('\n');
    if (block.size() >= BLOCK_BYTES) {
      long place = blocks < BLOCKS ? blocks : Dice.below(Dice.roll(0, blocks), blocks + 1);
      if (blocks++ < BLOCKS) {
        kept.add(block.toByteArray());
      } else if (place < BLOCKS) {
        kept.set((int) place, block.toByteArray());
      }
      block.reset();
    }
  }

  /** Bytes before over bytes after, with gzip's method at its usual level. */
  double ratio() {
    long before = 0;
    long after = 0;
    byte[] out = new byte[1 << 16];
    List<byte[]> all = new ArrayList<>(kept);
    if (blocks < BLOCKS && block.size() > 0) {
      all.add(block.toByteArray());
    }
    for (byte[] bytes : all) {
      Deflater deflater = new Deflater();
      deflater.setInput(bytes);
      deflater.finish();
      while (!deflater.finished()) {
        after += deflater.deflate(out);
      }
      deflater.end();
      before += bytes.length;
    }
    return (double) before / after;
  }
}
