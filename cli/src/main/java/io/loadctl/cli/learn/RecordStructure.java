package io.loadctl.cli.learn;

import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.LogRecord;
import io.loadctl.traffic.logfile.SyslogHeader;
import io.loadctl.traffic.logfile.SyslogHeader.Span;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Marks the structure of each record: its syslog header, its CSV columns, and then its text. */
final class RecordStructure {
  private static final int LONGEST_HEADINGS = 8 << 10;
  private static final Pattern HEADINGS =
      Pattern.compile("[\\w\" .@-]++([,;\t|])[\\w\" .@,;\t|-]++");

  private final MarkedText marked = new MarkedText();
  private final StructureScanner scanner = new StructureScanner();
  private List<KeyMeaning> columns = List.of();
  private String delimiter = ",";
  private boolean first = true;

  /** The next record is the first of a sample, and may be the headings of a table. */
  void beginSample() {
    first = true;
  }

  /** The result holds until the next call. */
  MarkedText read(LogRecord record) {
    marked.reset(record.bytes());
    Passage text = new Passage(marked);
    if (first) {
      readHeadings(text);
      first = false;
    } else {
      markColumns(text);
    }
    scanner.scan(text, markHeader(text, record), text.length);
    return marked;
  }

  private void readHeadings(Passage text) {
    String line = text.text(0, text.find("\n", 0, Math.min(text.length, LONGEST_HEADINGS)));
    Matcher headings = HEADINGS.matcher(line);
    columns = List.of();
    if (headings.matches()) {
      delimiter = headings.group(1);
      columns =
          Arrays.stream(line.split(Pattern.quote(delimiter), -1))
              .map(heading -> KeyMeaning.of(heading.replace("\"", "").strip()))
              // A first line that is no table must not make a column safe.
              .map(meaning -> meaning.isPrivate() ? meaning : KeyMeaning.NONE)
              .toList();
    }
  }

  private void markColumns(Passage text) {
    int start = 0;
    for (int column = 0; column < columns.size() && start < text.length; column++) {
      int closing = text.at(start) == '"' ? text.closingQuote(start, text.length) : -1;
      int end = text.find(delimiter, Math.max(start, closing), text.length);
      if (column > 0 || end < text.length) {
        KeyedValues.mark(text, start, end, columns.get(column));
      }
      start = end + 1;
    }
  }

  /** Returns where the text after the header begins. */
  private int markHeader(Passage text, LogRecord record) {
    SyslogHeader header = SyslogHeader.of(record);
    FoundTime time = record.time();
    if (header != null && isCertain(text, header)) {
      mark(header.host(), ValueRole.PRIVATE);
      mark(header.tag(), roleOfTag(text, header));
      mark(header.msgid(), ValueRole.CODE);
      MessageIds.mark(text, header.tag().start(), header.end());
      return header.end();
    }
    // A host may follow the time although no tag does, as in "Jan 31 08:00:00 web-1 CEF:0|".
    if (time != null && time.start() <= "<191>".length() && SyslogHeader.isSyslogTime(time)) {
      int host = Math.min(text.length, time.end() + 1);
      int end = text.find(" \t\n=:[(\"{,;|", host, text.length);
      if (text.at(time.end()) == ' '
          && text.at(end) == ' '
          && !Vocabulary.has(text.bytes, host, end)) {
        marked.mark(host, end, ValueRole.PRIVATE);
      }
    }
    return 0;
  }

  /** An application's "2026-01-31T08:00:00Z greeted ann: hello" has the same form as a header. */
  private static boolean isCertain(Passage text, SyslogHeader header) {
    return (header.tag().end() > 0 || header.host().end() > 0)
        && (header.priority() != SyslogHeader.NO_PRIORITY
            || header.pid().end() > 0
            || Character.isLetter(text.at(0))
            || !Vocabulary.has(text.bytes, header.host().start(), header.host().end()));
  }

  /** Without a process id a tag may be a name: logger(1) writes that of its user. */
  private static ValueRole roleOfTag(Passage text, SyslogHeader header) {
    int start = header.tag().start();
    if (header.pid().end() > 0) {
      return ValueRole.PROGRAM;
    }
    boolean capitalised =
        Character.isUpperCase(text.at(start)) && Character.isLowerCase(text.at(start + 1));
    return capitalised && header.priority() == SyslogHeader.NO_PRIORITY
        ? ValueRole.TEXT
        : ValueRole.KEY;
  }

  private void mark(Span span, ValueRole role) {
    marked.mark(span.start(), span.end(), role);
  }
}
