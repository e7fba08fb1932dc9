package io.loadctl.traffic.profile;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * When each record of a replay is due, in a bounded size, so that it can travel in the spec.
 *
 * <p>It lists some records with their times, and those between two of them are evenly spaced. For
 * the times 0, 0, 0, 10, 20, 30 it lists the records 0, 2 and 5. Where that takes too many points,
 * records may be off by a tolerance, which grows until they fit.
 */
public final class Timetable {
  private static final int MAX_POINTS = 200_000;
  private static final int FORMAT = 1;
  private static final long MICRO = 1_000;
  private static final long SECOND = 1_000_000_000;
  private static final long FIRST_TOLERANCE_MICROS = 250;

  private final int[] records;
  private final long[] nanos;
  private final long toleranceNanos;

  /** A record's time in nanoseconds after the first. It never goes back. */
  public interface Times {
    long nanosOf(int record);
  }

  private Timetable(int[] records, long[] nanos, long toleranceNanos) {
    this.records = records;
    this.nanos = nanos;
    this.toleranceNanos = toleranceNanos;
  }

  /** The timetable of this many records, played {@code speed} times as fast. */
  public static Timetable of(int count, Times times, double speed) {
    if (times.nanosOf(count - 1) / speed > Durations.MAX.toNanos()) {
      throw new BadInputException(
          "its times span more than the limit of 3650d; remove the lines with a wrong date");
    }
    Times scaled = record -> Math.round(times.nanosOf(record) / speed / MICRO) * MICRO;
    for (long micros = 0; ; micros = Math.max(FIRST_TOLERANCE_MICROS, micros * 2)) {
      int[] points = points(count, scaled, micros * MICRO);
      if (points.length <= MAX_POINTS) {
        long[] nanos = Arrays.stream(points).mapToLong(scaled::nanosOf).toArray();
        return new Timetable(points, nanos, micros * MICRO);
      }
    }
  }

  /**
   * From each point, goes on to the last record that a straight line can reach while it passes all
   * those between within the tolerance. It gives up one past the limit.
   */
  private static int[] points(int count, Times times, long tolerance) {
    IntStream.Builder points = IntStream.builder().add(0);
    int listed = 1;
    for (int from = 0; from < count - 1 && listed <= MAX_POINTS; listed++) {
      long start = times.nanosOf(from);
      double lowest = 0;
      double steepest = Double.POSITIVE_INFINITY;
      int to = from + 1;
      for (; to < count; to++) {
        double rise = (double) (times.nanosOf(to) - start);
        double run = to - from;
        if (rise / run < lowest || rise / run > steepest) {
          break;
        }
        lowest = Math.max(lowest, (rise - tolerance) / run);
        steepest = Math.min(steepest, (rise + tolerance) / run);
      }
      from = to - 1;
      points.add(from);
    }
    return points.build().toArray();
  }

  /** The inverse of {@link #encode}. */
  public static Timetable decode(ByteString encoded) {
    try (InputStream unpacked = new InflaterInputStream(encoded.newInput())) {
      CodedInputStream in = CodedInputStream.newInstance(unpacked);
      require(in.readUInt32() == FORMAT);
      long tolerance = in.readUInt64();
      int points = in.readUInt32();
      require(points >= 1 && points <= MAX_POINTS);
      int[] records = new int[points];
      long[] nanos = new long[points];
      for (int i = 1; i < points; i++) {
        records[i] = records[i - 1] + in.readUInt32();
        long micros = in.readUInt64();
        require(records[i] > records[i - 1] && records[i] < Integer.MAX_VALUE);
        require(micros >= 0 && micros <= (Durations.MAX.toNanos() - nanos[i - 1]) / MICRO);
        nanos[i] = nanos[i - 1] + micros * MICRO;
      }
      return new Timetable(records, nanos, tolerance);
    } catch (IOException e) {
      throw new BadInputException("its timetable cannot be read; leave it out of the spec");
    }
  }

  /** Deflated varints: the format, the tolerance, the count, and each point less the one before. */
  public ByteString encode() {
    ByteString.Output packed = ByteString.newOutput();
    try (OutputStream packer = new DeflaterOutputStream(packed)) {
      CodedOutputStream out = CodedOutputStream.newInstance(packer);
      out.writeUInt32NoTag(FORMAT);
      out.writeUInt64NoTag(toleranceNanos);
      out.writeUInt32NoTag(records.length);
      for (int i = 1; i < records.length; i++) {
        out.writeUInt32NoTag(records[i] - records[i - 1]);
        out.writeUInt64NoTag((nanos[i] - nanos[i - 1]) / MICRO);
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteString();
  }

  public int count() {
    return records[records.length - 1] + 1;
  }

  /** No record is due further than this from its own time. */
  public long toleranceNanos() {
    return toleranceNanos;
  }

  /**
   * From one pass's first record to the next one's: after the last comes a pause of mean length.
   */
  public long passNanos() {
    long last = nanos[nanos.length - 1];
    return last == 0 ? SECOND : last + Math.max(1, last / (count() - 1));
  }

  /** The longest time from one record to the next. */
  public long longestPauseNanos() {
    return IntStream.range(1, nanos.length)
        .mapToLong(i -> (nanos[i] - nanos[i - 1]) / (records[i] - records[i - 1]))
        .max()
        .orElse(0);
  }

  long dueAt(int record) {
    int found = Arrays.binarySearch(records, record);
    return found >= 0 ? nanos[found] : between(-found - 2, record);
  }

  /** How many records are due before this time. */
  int dueBefore(long time) {
    int low = -1;
    int high = nanos.length;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      low = nanos[middle] < time ? middle : low;
      high = nanos[middle] < time ? high : middle;
    }
    if (low < 0 || high == nanos.length) {
      return low < 0 ? 0 : count();
    }
    int before = records[low];
    int notBefore = records[high];
    while (notBefore - before > 1) {
      int middle = (before + notBefore) >>> 1;
      if (between(low, middle) < time) {
        before = middle;
      } else {
        notBefore = middle;
      }
    }
    return notBefore;
  }

  /** The most records in one second, or the mean rate where that is more. */
  double peakRate() {
    int most = 0;
    for (long start : nanos) {
      most = Math.max(most, dueBefore(start + SECOND) - dueBefore(start));
    }
    return Math.max(most, count() * 1e9 / passNanos());
  }

  private long between(int point, int record) {
    long rise = nanos[point + 1] - nanos[point];
    int run = records[point + 1] - records[point];
    int steps = record - records[point];
    return nanos[point] + rise / run * steps + rise % run * steps / run;
  }

  private static void require(boolean valid) throws IOException {
    if (!valid) {
      throw new IOException("not a timetable");
    }
  }
}
