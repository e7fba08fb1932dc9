package io.loadctl.traffic.replay;

import io.loadctl.traffic.logfile.LogRecord;
import io.loadctl.traffic.logfile.SyslogHeader;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Sometimes;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The fields of each replayed record's own syslog header. Each method takes what the flags say,
 * which holds for the records that lack that field.
 */
public final class KeptHeaders {
  private final TextColumn hosts;
  private final TextColumn tags;
  private final TextColumn pids;
  private final TextColumn msgids;

  /** One byte for each record: its PRI value and 1, or 0. */
  private final ByteBuffer priorities;

  private final List<Integer> occurring;

  private KeptHeaders(Writer written) throws IOException {
    hosts = written.hosts.finish();
    tags = written.tags.finish();
    pids = written.pids.finish();
    msgids = written.msgids.finish();
    priorities = written.priorities.map();
    occurring = List.copyOf(written.occurring);
  }

  /** Null unless the text is a replay that keeps its headers. */
  public static @Nullable KeptHeaders of(Element text) {
    return text instanceof Replay replay ? replay.headers() : null;
  }

  /** The host; null stands for the agent's machine. */
  public Element host(@Nullable Element given) {
    Element machine = scope -> new Text(scope.setting().machine()).compile(scope);
    return orElse(hosts, given == null ? machine : given);
  }

  public Element tag(Element given) {
    return orElse(tags, given);
  }

  public @Nullable Element pid(@Nullable Element given) {
    return optional(pids, given);
  }

  public @Nullable Element msgid(@Nullable Element given) {
    return optional(msgids, given);
  }

  /** The PRI value of the message with this index. */
  public int priority(long index, int given) {
    int own = priorities.get((int) (index % priorities.capacity())) & 0xff;
    return own == 0 ? given : own - 1;
  }

  /** The PRI values that the records have. */
  public List<Integer> priorities() {
    return occurring;
  }

  private static @Nullable Element optional(TextColumn own, @Nullable Element given) {
    return own.isBlank() ? given : given == null ? new Sometimes(own) : orElse(own, given);
  }

  private static Element orElse(TextColumn own, Element given) {
    return scope -> {
      Step first = own.compile(scope);
      Step second = given.compile(scope);
      int longest = Math.max(first.maxBytes(), second.maxBytes());
      return new Step(longest, first.isPlain() && second.isPlain()) {
        @Override
        public int write(byte[] out, int at, long turn, Moment moment) {
          int end = first.write(out, at, turn, moment);
          return end > at ? end : second.write(out, at, turn, moment);
        }
      };
    };
  }

  /** Collects the headers. */
  static final class Writer {
    private static final SyslogHeader.Span NOTHING = new SyslogHeader.Span(0, 0);
    private static final SyslogHeader NO_HEADER =
        new SyslogHeader(SyslogHeader.NO_PRIORITY, NOTHING, NOTHING, NOTHING, NOTHING, 0);

    private final TextColumn.Writer hosts;
    private final TextColumn.Writer tags;
    private final TextColumn.Writer pids;
    private final TextColumn.Writer msgids;
    private final Spool.File priorities;
    private final Set<Integer> occurring = new TreeSet<>();

    Writer(Spool spool) throws IOException {
      hosts = new TextColumn.Writer(spool);
      tags = new TextColumn.Writer(spool);
      pids = new TextColumn.Writer(spool);
      msgids = new TextColumn.Writer(spool);
      priorities = spool.newFile();
    }

    /** Returns where the record's text begins, which is 0 if it has no header. */
    int add(LogRecord record) throws IOException {
      SyslogHeader header =
          Objects.requireNonNullElse(SyslogHeader.ofSyslogFile(record), NO_HEADER);
      byte[] bytes = record.bytes();
      hosts.add(bytes, header.host().start(), header.host().end());
      tags.add(bytes, header.tag().start(), header.tag().end());
      pids.add(bytes, header.pid().start(), header.pid().end());
      msgids.add(bytes, header.msgid().start(), header.msgid().end());
      priorities.out().write(header.priority() + 1);
      if (header.priority() != SyslogHeader.NO_PRIORITY) {
        occurring.add(header.priority());
      }
      return header.end();
    }

    KeptHeaders finish() throws IOException {
      return new KeptHeaders(this);
    }
  }
}
