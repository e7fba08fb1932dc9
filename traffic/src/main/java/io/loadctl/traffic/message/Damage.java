package io.loadctl.traffic.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Layout;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.Arrays;

/**
 * Does to a finished draft what one kind of malformed message needs. The text is changed before it
 * is stamped, so that the stamp proves the text as it was sent. Kinds that need only another size,
 * text or time get that from their {@link MessageSource}. It belongs to one writer, and allocates
 * nothing.
 */
final class Damage {
  /** A letter in Latin-1, a character that lacks its last byte, and a byte that UTF-8 never has. */
  private static final String INVALID_UTF8 = "caf\u00e9_\u00e2\u0082_\u00ff";

  /** A terminal's colour, NUL, a bell and a backspace. */
  private static final String CONTROL = "\033[31m\000\007\b\033[0m";

  private static final byte[] BAD_PRI = Escape.NONE.apply("<999>");
  private static final byte[] TIME_NAME = Escape.NONE.apply("timestamp\":");
  private static final byte[] BAD_TIME = Escape.NONE.apply("\"yesterday\"");
  private static final byte[] UNCLOSED_OBJECT = Escape.NONE.apply("{\"message\":\"");

  private final Malformation kind;
  private final Format format;
  private final JsonText json;
  private final DraftEditor draft = new DraftEditor();

  // The bad bytes, for each place that they may go to.
  private final byte[] word;
  private final byte[] firstMember;
  private final byte[] firstElement;

  Damage(Malformation kind, Format format, Escape escape) {
    this.kind = kind;
    this.format = format;
    this.json = new JsonText(escape == Escape.JSON);
    String bad = kind == Malformation.CONTROL ? CONTROL : INVALID_UTF8;
    String quoted = new String(escaped(bad, Escape.JSON), ISO_8859_1);
    this.word = escaped(" " + bad, escape);
    this.firstMember = escaped("\"malformed\":\"" + quoted + "\",", escape);
    this.firstElement = escaped("\"" + quoted + "\",", escape);
  }

  /** Each character of the text stands for one byte. */
  private static byte[] escaped(String text, Escape escape) {
    byte[] out = new byte[text.length() * Escape.MAX_GROWTH];
    return Arrays.copyOf(out, escape.apply(text.getBytes(ISO_8859_1), 0, text.length(), out, 0));
  }

  Malformation kind() {
    return kind;
  }

  /** The most that it adds to a message. */
  int addedBytes() {
    return switch (kind) {
      case INVALID_UTF8, CONTROL -> firstMember.length;
      case BROKEN_JSON -> UNCLOSED_OBJECT.length;
      case TYPE_CHANGE -> TypeChanger.ADDED_BYTES;
      case BAD_HEADER -> BAD_PRI.length;
      case EMPTY, OVERSIZE, OLD, FUTURE -> 0;
    };
  }

  /** Whether a plain text stays {@link Step#isPlain plain}. */
  boolean isPlain() {
    return kind != Malformation.CONTROL && kind != Malformation.BROKEN_JSON;
  }

  /** A message in a JSON format is broken by leaving out its end. */
  String tail(Layout layout) {
    return kind == Malformation.BROKEN_JSON && format.isJson() ? "" : layout.tail();
  }

  /** A shipper sends what it cannot parse as text, so its own request stays valid. */
  Format formatInEnvelope() {
    return kind == Malformation.BROKEN_JSON ? Format.RAW : format;
  }

  /** Returns false if the text has no field whose type could change. It is then as it was. */
  boolean changeText(DraftTable drafts, int row, int[] stampPlaces) {
    draft.open(drafts, row, stampPlaces[row]);
    if (draft.stampAt != StampWriter.BESIDE) {
      // What an earlier message left there must not be taken for a space or a quote.
      Arrays.fill(draft.bytes, draft.stampAt, draft.stampAt + Stamps.BYTES, (byte) '0');
    }
    boolean changed = true;
    if (kind == Malformation.INVALID_UTF8 || kind == Malformation.CONTROL) {
      addBadBytes();
    } else if (kind == Malformation.BROKEN_JSON && !format.isJson()) {
      breakJson();
    } else if (kind == Malformation.TYPE_CHANGE && !format.isJson()) {
      changed = isJson() && TypeChanger.change(draft, json.at, draft.end);
    }
    draft.saveTo(drafts, row);
    stampPlaces[row] = draft.stampAt;
    return changed;
  }

  /** For a draft that has its stamp, which may be in the header. */
  void changeHeader(DraftTable drafts, int row) {
    draft.open(drafts, row, StampWriter.BESIDE);
    if (kind == Malformation.TYPE_CHANGE && format.isJson()) {
      TypeChanger.change(draft, draft.headStart, draft.textStart);
    } else if (kind == Malformation.BAD_HEADER && format.isJson()) {
      int time = draft.after(TIME_NAME, draft.headStart, draft.textStart);
      draft.replace(time, draft.next(',', time), BAD_TIME);
    } else if (kind == Malformation.BAD_HEADER) {
      breakSyslogHeader();
    }
    draft.saveTo(drafts, row);
  }

  private boolean isJson() {
    return json.findFirstPlace(draft.bytes, draft.textStart, draft.end);
  }

  /** JSON stays valid but for these bytes. Elsewhere they go before the last word. */
  private void addBadBytes() {
    if (isJson()) {
      byte[] added = json.inObject ? firstMember : firstElement;
      draft.insert(json.at, added);
      if (json.isEmpty) {
        draft.bytes[json.at + added.length - 1] = ' ';
      }
      return;
    }
    int start = StampWriter.afterHeader(draft.bytes, draft.textStart, draft.end);
    int space = draft.end - 1;
    while (space >= start && draft.bytes[space] != ' ') {
      space--;
    }
    draft.insert(space < start ? draft.end : space, word);
  }

  private void breakJson() {
    if (isJson()) {
      do {
        draft.end--;
      } while (draft.bytes[draft.end] != '}' && draft.bytes[draft.end] != ']');
    } else {
      draft.insert(
          StampWriter.afterHeader(draft.bytes, draft.textStart, draft.end), UNCLOSED_OBJECT);
    }
  }

  /** The PRI is out of range, and the time of day is 99:99:99. */
  private void breakSyslogHeader() {
    draft.replace(draft.headStart, draft.next('>', draft.headStart) + 1, BAD_PRI);
    int hour = draft.next(':', draft.headStart) - 2;
    for (int at = hour; at < hour + "hh:mm:ss".length(); at++) {
      draft.bytes[at] = (byte) (draft.bytes[at] == ':' ? ':' : '9');
    }
  }
}
