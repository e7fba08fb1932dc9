package io.loadctl.cli.learn;

import io.loadctl.cli.learn.SampleValue.Kind;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.SyslogHeader;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Marks the values of a record that may name or identify someone, by their place and their looks.
 * It remembers the names, so that they are also replaced where nothing shows what they are.
 */
final class PersonalValues {
  private static final int MAX_REMEMBERED = 200_000;
  private static final WordSet JSON_WORDS = new WordSet("true false null");
  private static final WordSet BEFORE_A_NAME =
      new WordSet(
          "user ruser username login account customer owner host hostname node server client peer"
              + " password passwd passphrase token bearer basic secret key apikey");
  private static final WordSet PREPOSITIONS = new WordSet("for by from to as of");
  private static final WordSet AFTER_A_NAME = new WordSet("from port by uid");
  private static final WordSet VERBS_OF_PEOPLE = new WordSet("logged signed");
  private static final WordSet FOLDERS_OF_PEOPLE =
      new WordSet("home u user users account accounts customer customers profile people");
  private static final WordSet LOGIN_PROGRAMS = new WordSet("sshd su sudo login cron crond");

  private final Set<Long> remembered = new HashSet<>();
  private final Tokenizer record;
  private final PersonalLooks looks;
  private final ValueSyntax syntax;

  PersonalValues(Tokenizer record) {
    this.record = record;
    this.looks = new PersonalLooks(record);
    this.syntax = new ValueSyntax(record);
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
              && LOGIN_PROGRAMS.contains(record.value(field.first).foldedHash);
      field.key = tag || syntax.isKey(field);
      markLooks(field, tag);
    }
    FoundTime time = record.record().time();
    // An access log has the client and the user before its time.
    int namesEnd =
        time != null && time.layout().startsWith("%d/%b") && record.is(time.start() - 1, '[')
            ? time.start()
            : 0;
    int likelyHostAt = likelyHostAt(header, time);
    for (int place = 0; place < record.fieldCount(); place++) {
      SampleField field = record.field(place);
      hideValueAfter(place);
      boolean host =
          header != null
              && field.start >= header.host().start()
              && field.start < header.host().end();
      if (host || (field.end < namesEnd && !field.key)) {
        hide(field.first, field.until, true);
      } else if (isNameInSentence(place, login)
          || (login && header != null && leadsText(field, header))) {
        hideFields(place, syntax.endOfName(place), false);
      } else if ((field.start == likelyHostAt && !field.key && record.is(field.end, ' '))
          || (syntax.isAfterBackslash(place) && FOLDERS_OF_PEOPLE.contains(wordAt(place - 1)))) {
        hide(field.first, field.until, false);
      }
    }
    for (int place = 0; place < record.fieldCount(); place++) {
      hashWords(record.field(place));
    }
  }

  /**
   * Where the host stands in a syslog line whose header is not recognised for want of a tag, as in
   * "Jan 31 08:00:00 HOST CEF:0|..."; -1 in any other line.
   */
  private static int likelyHostAt(@Nullable SyslogHeader header, @Nullable FoundTime time) {
    if (time == null) {
      return -1;
    }
    boolean untagged =
        header == null
            ? time.start() == 0 && SyslogHeader.isSyslogTime(time)
            : header.tag().end() == 0 && header.end() == time.end() + 1;
    return untagged ? time.end() + 1 : -1;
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
    if (looks.isGroupedNumber(field)) {
      hide(field.first, field.until, true);
    }
    if (record.is(field.start, '~')
        || (record.is(field.start + 1, '~') && field.until > field.first)) {
      hide(field.first, Math.min(field.until, field.first + 1), false);
    }
  }

  /** As in /home/NAME and token:SECRET. */
  private boolean beginsName(SampleValue before) {
    return record.is(before.end, '/')
        ? FOLDERS_OF_PEOPLE.contains(before.foldedHash)
        : record.is(before.end, ':')
            && before.hasLetters()
            && looks.isPersonalKey(before.start, before.end);
  }

  /** As in "user NAME" and "for NAME from". */
  private boolean isNameInSentence(int place, boolean login) {
    if (place == 0 || (record.field(place).key && !syntax.isQuotedInSentence(place))) {
      return false;
    }
    long before = wordAt(place - 1);
    return BEFORE_A_NAME.contains(before)
        || (PREPOSITIONS.contains(before) && (login || AFTER_A_NAME.contains(wordAt(place + 1))))
        || VERBS_OF_PEOPLE.contains(wordAt(place + 1));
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

  /** Hides what follows a field, if that is the key or the XML name of a personal value. */
  private void hideValueAfter(int place) {
    SampleField field = record.field(place);
    boolean keyed = field.key || record.is(field.end, ':');
    int elementEnd = keyed ? place + 1 : syntax.endOfElementText(place);
    if ((keyed || elementEnd > place + 1) && looks.isPersonalKey(field.start, field.end)) {
      // After "WORD: " a sentence may go on, so its common words stay.
      hideFields(place + 1, keyed ? syntax.endOfValue(place) : elementEnd, field.key || !keyed);
    }
  }

  private void hideFields(int first, int until, boolean certain) {
    for (int place = first; place < until; place++) {
      SampleField field = record.field(place);
      field.key = false;
      hide(field.first, field.until, certain);
    }
  }

  /** Where the place is certain, a common word is replaced too: a password may be "password". */
  private void hide(int first, int until, boolean certain) {
    for (int i = first; i < until; i++) {
      SampleValue value = record.value(i);
      if (value.hasLetters() && !value.common && !CommonWords.contains(value.foldedHash)) {
        remember(value);
      }
      value.common &= !certain || JSON_WORDS.contains(value.foldedHash);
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

  /** The hash of a field that is one word, or else 0. */
  private long wordAt(int place) {
    SampleField field = place < record.fieldCount() ? record.field(place) : null;
    return field != null && field.until == field.first + 1
        ? record.value(field.first).foldedHash
        : 0;
  }
}
