package io.loadctl.traffic.replay;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.LogRecord;
import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.pattern.Timestamp;
import io.loadctl.traffic.syslog.TimeFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Each record's text with the time of sending in place of its own.
 *
 * @param before what comes before a record's time
 * @param spellingOf two bytes for each record: its place among the spellings
 */
record RetimedText(
    TextColumn before, ByteBuffer spellingOf, List<Element> spellings, TextColumn after)
    implements Element {
  @Override
  public Step compile(CompileContext scope) {
    Step[] times = spellings.stream().map(time -> time.compile(scope)).toArray(Step[]::new);
    int entries = before.entries();
    Step time =
        new Step(Arrays.stream(times).mapToInt(Step::maxBytes).max().orElse(0), true) {
          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            int spelling = spellingOf.getShort((int) (turn % entries) * Short.BYTES);
            return times[spelling].write(out, at, turn, moment);
          }
        };
    return Chain.of(List.of(before.compile(scope), time, after.compile(scope)));
  }

  /** Cuts each record at its time. */
  static final class Writer {
    private static final int MAX_SPELLINGS = 4096;

    private final TextColumn.Writer before;
    private final TextColumn.Writer after;
    private final Spool.File spellingOf;
    private final Map<String, Integer> places = new HashMap<>();
    private final List<FoundTime> examples = new ArrayList<>();

    Writer(Spool spool) throws IOException {
      before = new TextColumn.Writer(spool);
      after = new TextColumn.Writer(spool);
      spellingOf = spool.newFile();
    }

    /** Adds the record's text from {@code start} on. */
    void add(LogRecord record, int start) throws IOException {
      byte[] bytes = record.bytes();
      FoundTime time =
          record.time() == null || record.time().start() < start ? null : record.time();
      before.add(bytes, start, time == null ? start : time.start());
      spellingOf.out().writeShort(time == null ? 0 : place(time));
      after.add(bytes, time == null ? start : time.end(), bytes.length);
    }

    RetimedText finish(boolean dayFirst) throws IOException {
      List<Element> spellings = new ArrayList<>(List.of(new Text("")));
      for (FoundTime example : examples) {
        String layout = (dayFirst ? example.withDayFirst() : example).layout();
        spellings.add(new Timestamp(TimeFormat.parse(layout), example.zone()));
      }
      return new RetimedText(before.finish(), spellingOf.map(), spellings, after.finish());
    }

    private int place(FoundTime time) {
      return places.computeIfAbsent(
          time.layout() + time.order(),
          unused -> {
            require(examples.size() < MAX_SPELLINGS, "its times pass the limit of 4,096 spellings");
            examples.add(time);
            return examples.size();
          });
    }
  }
}
