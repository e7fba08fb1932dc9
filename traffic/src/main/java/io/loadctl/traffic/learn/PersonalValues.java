package io.loadctl.traffic.learn;

import io.loadctl.traffic.learn.SampleValue.Kind;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.SyslogHeader;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/**
 * Marks the values of a record that may name or identify someone, by their place and their looks.
 * It remembers the names, so that they are also replaced where nothing shows what they are.
 */
final class PersonalValues {
  private static final int MAX_REMEMBERED = 200_000;
  private static final long[] JSON_WORDS = TextHash.sorted("true false null");
  private static final long[] BEFORE_A_NAME =
      TextHash.sorted(
          "user ruser username login account customer owner host hostname node server client peer"
              + " password passwd passphrase token bearer basic secret key apikey");
  private static final long[] PREPOSITIONS = TextHash.sorted("for by from to as of");
  private static final long[] AFTER_A_NAME = TextHash.sorted("from port by uid");
  private static final long[] VERBS_OF_PEOPLE = TextHash.sorted("logged signed");
  private static final long[] FOLDERS_OF_PEOPLE =
      TextHash.sorted("home u user users account accounts customer customers profile people");
  private static final long[] LOGIN_PROGRAMS = TextHash.sorted("sshd su sudo login cron crond");

  private final Set<Long> remembered = new HashSet<>();
  private final Tokenizer record;
  private final PersonalLooks looks;

  PersonalValues(Tokenizer record) {
    this.record = record;
    this.looks = new PersonalLooks(record);
  }

  /** Whether a word was a personal value anywhere in the samples. */
  boolean isRemembered(long foldedHash) {
    return remembered.contains(foldedHash);
  }

  /** Marks the record that the tokenizer has just read. */
  void mark() {
    SyslogHeader header = SyslogHeader.of(record.record());
    boolean login = false;
    for (int place = 0; place < record.fieldCount(); place++) {
      SampleField field = record.field(place);
      boolean tag = header != null && header.tag().end() > 0 && field.start == header.tag().start();
      login |=
          tag
              && field.until > field.first
              && isIn(LOGIN_PROGRAMS, record.value(field.first).foldedHash);
      field.key = tag || isFollowedByValue(field);
      markLooks(field, tag);
    }
    FoundTime time = record.record().time();
    // An access log has the client and the user before its time.
    int namesEnd =
        time != null && time.layout().startsWith("%d/%b") && record.is(time.start() - 1, '[')
            ? time.start()
            : 0;
    for (int place = 0; place < record.fieldCount(); place++) {
      SampleField field = record.field(place);
      boolean host =
          header != null
              && field.start >= header.host().start()
              && field.start < header.host().end();
      if (host || (field.end < namesEnd && !field.key)) {
        hide(field.first, field.until, true);
      } else if (isNameInSentence(place, login)
          || (login && header != null && leadsText(field, header))) {
        hide(field.first, field.until, false);
      }
      if ((field.key || record.is(field.end, ':')) && looks.isPersonalKey(field.start, field.end)) {
        hideValueAfter(place);
      }
    }
    for (int place = 0; place < record.fieldCount(); place++) {
      hashWords(record.field(place));
    }
  }

  private void markLooks(SampleField field, boolean tag) {
    boolean address = !tag && looks.isAddress(field);
    boolean secret = false;
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      value.common = value.kind == Kind.WORD && CommonWords.contains(value.foldedHash);
      value.personal = !value.common && looks.isIdentifier(value, field.key);
      secret |=
          value.personal && value.hasLetters() && value.length() >= PersonalLooks.SECRET_LENGTH;
    }
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      value.personal |= (address || secret) && !value.common;
      if (address && value.hasLetters() && value.personal) {
        remember(value);
      }
      if (i > field.first && beginsName(record.value(i - 1))) {
        int until = i + 1;
        while (until < field.until && !record.is(record.value(until).start - 1, '/')) {
          until++;
        }
        hide(i, until, false);
      }
    }
    if (record.is(field.start, '~')
        || (record.is(field.start + 1, '~') && field.until > field.first)) {
      hide(field.first, Math.min(field.until, field.first + 1), false);
    }
  }

  /** As in /home/NAME and token:SECRET. */
  private boolean beginsName(SampleValue before) {
    return record.is(before.end, '/')
        ? isIn(FOLDERS_OF_PEOPLE, before.foldedHash)
        : record.is(before.end, ':')
            && before.hasLetters()
            && looks.isPersonalKey(before.start, before.end);
  }

  /** As in "user NAME" and "for NAME from". */
  private boolean isNameInSentence(int place, boolean login) {
    if (place == 0 || record.field(place).key) {
      return false;
    }
    long before = wordAt(place - 1);
    return isIn(BEFORE_A_NAME, before)
        || (isIn(PREPOSITIONS, before) && (login || isIn(AFTER_A_NAME, wordAt(place + 1))))
        || isIn(VERBS_OF_PEOPLE, wordAt(place + 1));
  }

  /** sudo begins with "NAME : ", and cron with "(NAME) ". */
  private boolean leadsText(SampleField field, SyslogHeader header) {
    int at = header.end();
    while (record.is(at, ' ') || record.is(at, '(')) {
      at++;
    }
    return field.start == at
        && (record.is(field.end, ')')
            || (record.is(field.end, ' ') && record.is(field.end + 1, ':')));
  }

  /** The value ends with its quotes or brackets, or else at a space or at the next key. */
  private void hideValueAfter(int key) {
    byte[] text = record.text();
    char closing = ' ';
    int from = record.field(key).end;
    while (from < record.punctuationEnd(key + 1) && text[from] != '=' && text[from] != ':') {
      from++;
    }
    for (int at = from; at < record.punctuationEnd(key + 1); at++) {
      int opening = "[(<\"'".indexOf(text[at]);
      boolean empty = text[at] == closing && closing != ' ';
      if (empty || text[at] == '{' || (text[at] == ',' && closing == ' ')) {
        return;
      }
      closing = closing == ' ' && opening >= 0 ? "])>\"'".charAt(opening) : closing;
    }
    // After "KEY: " a sentence may go on, and after "KEY= " the value is missing.
    boolean certain = record.field(key).key;
    boolean missing =
        certain
            && closing == ' '
            && record.is(from, '=')
            && record.is(from + 1, ' ')
            && !record.is(from - 1, ' ');
    for (int place = key + 1; place < record.fieldCount() && !missing; place++) {
      SampleField field = record.field(place);
      if (place > key + 1
          && (hasBefore(place, closing)
              || (closing == ' ' && (field.key || hasBefore(place, '"'))))) {
        return;
      }
      field.key = false;
      hide(field.first, field.until, certain);
    }
  }

  private boolean hasBefore(int place, char wanted) {
    for (int at = record.punctuationStart(place); at < record.punctuationEnd(place); at++) {
      if (record.is(at, wanted) || record.is(at, '\n')) {
        return true;
      }
    }
    return false;
  }

  /** Where the place is certain, a common word is replaced too: a password may be "password". */
  private void hide(int first, int until, boolean certain) {
    for (int i = first; i < until; i++) {
      SampleValue value = record.value(i);
      if (value.hasLetters() && !value.common && !CommonWords.contains(value.foldedHash)) {
        remember(value);
      }
      value.common &= !certain || isIn(JSON_WORDS, value.foldedHash);
      value.personal = !value.common;
    }
  }

  /** Random ids would fill the memory, and are known by their looks anyway. */
  private void remember(SampleValue value) {
    if (remembered.size() < MAX_REMEMBERED && (value.characters & SampleValue.DIGIT) == 0) {
      remembered.add(value.foldedHash);
    }
  }

  private void hashWords(SampleField field) {
    boolean words = field.until > field.first;
    boolean personal = false;
    for (int i = field.first; i < field.until; i++) {
      words &= record.value(i).hasLetters();
      personal |= record.value(i).personal;
    }
    field.key &= !personal;
    field.wordsHash =
        field.key || (words && !personal)
            ? TextHash.add(TextHash.START, record.text(), field.start, field.end)
            : 0;
  }

  private boolean isFollowedByValue(SampleField field) {
    int at = field.end + (record.is(field.end, '\\') ? 1 : 0);
    if (record.is(at, '"') || record.is(at, '\'')) {
      return record.is(at + 1, ':');
    }
    at += record.is(at, ' ') && record.is(at + 2, ' ') ? 1 : 0;
    return record.is(at, '=') && !record.is(at + 1, '=');
  }

  /** The hash of a field that is one word, or else 0. */
  private long wordAt(int place) {
    SampleField field = place < record.fieldCount() ? record.field(place) : null;
    return field != null && field.until == field.first + 1
        ? record.value(field.first).foldedHash
        : 0;
  }

  private static boolean isIn(long[] words, long hash) {
    return Arrays.binarySearch(words, hash) >= 0;
  }
}
