package io.loadctl.cli.learn;

import io.loadctl.cli.learn.SampleValue.Kind;
import io.loadctl.traffic.logfile.FoundTime;

/**
 * Finds the places of names and secrets that the structure does not show: in sentences, addresses
 * and paths. An unknown word is replaced anywhere, so these rules matter only for a name or a
 * password that is also a word of the vocabulary, a small number or like a key.
 */
final class PrivatePlaces {
  private static final int MAX_NAME_FIELDS = 8;
  private static final WordSet BEFORE_A_SECRET =
      new WordSet("password passwd passphrase passcode pin secret token otp cvv key username");
  private static final WordSet BEFORE_A_NAME =
      new WordSet(
          "user ruser login account customer patient owner host hostname name named bearer basic"
              + " for by from to as age aged");
  private static final WordSet PREPOSITIONS = new WordSet("for by from to as");
  private static final WordSet BEFORE_A_USER = new WordSet("for user");
  private static final WordSet FROM = new WordSet("from");
  private static final WordSet LINKS = new WordSet("is was to now");
  private static final WordSet BEFORE_A_LINK = new WordSet("set changed reset");
  private static final WordSet STATES =
      new WordSet(
          "not no too about invalid incorrect wrong expired missing required empty valid successful"
              + " successfully failed for by set changed reset");
  private static final WordSet FOLDERS_OF_PEOPLE = new WordSet("home users");
  private static final WordSet DOMAINS = new WordSet("com org net edu gov www");
  private static final WordSet OTHER_DOMAINS =
      new WordSet("io co biz cloud local localdomain lan corp internal example de uk fr nl eu ch");

  private final KeyMeaning.Cache meanings = new KeyMeaning.Cache();
  private final Tokenizer record;
  private MarkedText text = new MarkedText();

  /** The fields before this place are hidden already, so each clause is read only once. */
  private int clauseEnd;

  PrivatePlaces(Tokenizer record) {
    this.record = record;
  }

  /** Changes the roles in the record that the tokenizer has just read. */
  void mark() {
    text = record.marked();
    clauseEnd = 0;
    for (int place = 0; place < record.fieldCount(); place++) {
      SampleField field = record.field(place);
      if (field.until - field.first > 1 || text.is(field.start, '~')) {
        markWithin(field);
      }
      if (field.until > field.first && place + 1 < record.fieldCount()) {
        markAfter(place);
      }
    }
  }

  /** E-mail addresses, hosts, /home/NAME, ~NAME and token:SECRET. */
  private void markWithin(SampleField field) {
    int segment = field.first;
    boolean hidden = false;
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      int before = value.start - 1;
      if (text.is(before, '/')) {
        segment = i;
        hidden =
            (text.is(before - 1, '/') && text.is(before - 2, ':'))
                || (i > field.first && FOLDERS_OF_PEOPLE.contains(record.value(i - 1).foldedHash));
      }
      boolean keyed = value.role == ValueRole.KEY || value.role == ValueRole.PROGRAM;
      boolean address =
          i > segment
              && ((text.is(before, '@') && value.role != ValueRole.CODE)
                  || (text.is(before, '.') && endsHostName(value, keyed)));
      for (int earlier = segment; address && !hidden && earlier < i; earlier++) {
        hide(record.value(earlier), keyed);
      }
      hidden |= address || text.is(before, '~') || (i > segment && isAfterPrivateLabel(i));
      boolean port = value.isNumber() && text.is(before, ':') && !text.is(value.end, '@');
      if (hidden && !(port && !isAfterPrivateLabel(i))) {
        hide(value, keyed);
      }
    }
  }

  private boolean endsHostName(SampleValue value, boolean keyed) {
    return !(text.is(value.end, '.') && text.isWordAt(value.end + 1))
        && (DOMAINS.contains(value.foldedHash)
            || (!keyed && OTHER_DOMAINS.contains(value.foldedHash)));
  }

  private boolean isAfterPrivateLabel(int i) {
    SampleValue label = record.value(Math.max(0, i - 1));
    return text.is(label.end, ':')
        && label.end + 1 == record.value(i).start
        && label.hasLetters()
        && label.role == ValueRole.TEXT
        && meanings.of(text.bytes, label.start, label.end).isPrivate();
  }

  private void hide(SampleValue value, boolean keyed) {
    if (value.role != ValueRole.STANDARD) {
      boolean domain = DOMAINS.contains(value.foldedHash) && value.role != ValueRole.PRIVATE;
      value.role = domain || keyed ? ValueRole.LIKELY_NAME : ValueRole.PRIVATE;
    }
  }

  private void markAfter(int place) {
    SampleField field = record.field(place);
    SampleValue last = record.value(field.until - 1);
    int next = place + 1;
    if (last.hasLetters() && last.role == ValueRole.TEXT && isAccessLogTime(next)) {
      mark(place, ValueRole.PRIVATE);
    }
    if (!last.hasLetters() || last.role == ValueRole.KEY || last.role == ValueRole.PROGRAM) {
      return;
    }
    if (text.is(field.end, '\\') && isOnly(next, "\\")) {
      // DOMAIN\name and C:\Users\name
      boolean domain = (last.characters & SampleValue.LOWER) == 0;
      if (domain || FOLDERS_OF_PEOPLE.contains(last.foldedHash)) {
        mark(next, ValueRole.PRIVATE);
      }
    } else if (text.is(field.end, ':') && isOnly(next, ": \t\"'\\")) {
      KeyMeaning label = meanings.of(text.bytes, field.start, field.end);
      if (label.isSecret()) {
        markClause(next, label == KeyMeaning.COOKIE);
      } else if (label.isPrivate()) {
        markName(next);
      }
    } else if (text.is(field.end, ' ') && isOnly(next, " \"'\\")) {
      markInSentence(last, next);
    }
  }

  private void markInSentence(SampleValue word, int next) {
    long hash = word.foldedHash;
    if (BEFORE_A_SECRET.contains(hash)) {
      int secret = next;
      // As in "password was changed to SECRET", but not in "password reset requested".
      for (int place = next; place < next + 3 && isOnly(place + 1, ": \"'\\"); place++) {
        if (LINKS.contains(wordAt(place))) {
          secret = place + 1;
        } else if (!BEFORE_A_LINK.contains(wordAt(place))) {
          break;
        }
      }
      if (secret > next) {
        markClause(secret, false);
      } else {
        markName(next);
      }
    } else if (BEFORE_A_USER.contains(hash) && FROM.contains(wordAt(next + 1))) {
      markUnlessKey(next, ValueRole.PRIVATE);
    } else if (BEFORE_A_NAME.contains(hash)) {
      // "for 5 seconds" names nobody.
      if (!PREPOSITIONS.contains(hash) || text.of(record.field(next).start) != SampleValue.DIGIT) {
        markName(next);
      }
    } else if (word.length() == 1
        && text.is(word.start - 1, '-')
        && text.isAnyOf(word.start, "pu")) {
      markUnlessKey(next, ValueRole.PRIVATE);
    }
  }

  /** One field, or what is in quotes. */
  private void markName(int first) {
    if (!text.isAnyOf(record.field(first).start - 1, "\"'")) {
      markUnlessKey(first, ValueRole.LIKELY_NAME);
      return;
    }
    for (int place = first;
        place < first + MAX_NAME_FIELDS && (place == first || isOnly(place, " ")) && !isKey(place);
        place++) {
      mark(place, ValueRole.PRIVATE);
    }
  }

  /** A passphrase goes on to the end of its clause, and cookies go on after each semicolon. */
  private void markClause(int first, boolean cookies) {
    if (first < clauseEnd || STATES.contains(wordAt(first))) {
      return;
    }
    int place = first;
    do {
      mark(place, cookies && isKey(place) ? ValueRole.LIKELY_NAME : ValueRole.PRIVATE);
      place++;
    } while (cookies
        ? isOnly(place, "=; ")
        : isOnly(place, "=#?&") || (isOnly(place, " ") && !isKey(place)));
    clauseEnd = place;
  }

  private void markUnlessKey(int place, ValueRole role) {
    if (!isKey(place)) {
      mark(place, role);
    }
  }

  private void mark(int place, ValueRole role) {
    SampleField field = record.field(place);
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      value.role =
          value.role == ValueRole.PRIVATE || value.role == ValueRole.STANDARD ? value.role : role;
    }
  }

  /** An access log has the user before its time. */
  private boolean isAccessLogTime(int place) {
    SampleField field = record.field(place);
    if (!text.is(field.start - 1, '[') || field.until == field.first) {
      return false;
    }
    FoundTime time = record.value(field.first).time;
    return time != null && time.layout().startsWith("%d/%b");
  }

  private boolean isKey(int place) {
    SampleField field = record.field(place);
    ValueRole role = field.until > field.first ? record.value(field.first).role : ValueRole.TEXT;
    return role == ValueRole.KEY || role == ValueRole.PROGRAM || role == ValueRole.CODE;
  }

  /** Whether there is such a field, and the punctuation before it has only these characters. */
  private boolean isOnly(int place, String signs) {
    if (place >= record.fieldCount()) {
      return false;
    }
    for (int at = record.punctuationStart(place); at < record.punctuationEnd(place); at++) {
      if (!text.isAnyOf(at, signs)) {
        return false;
      }
    }
    return true;
  }

  /** The hash of a field that is one word, or else 0. */
  private long wordAt(int place) {
    SampleField field = place < record.fieldCount() ? record.field(place) : null;
    return field != null
            && field.until == field.first + 1
            && record.value(field.first).kind == Kind.WORD
        ? record.value(field.first).foldedHash
        : 0;
  }
}
