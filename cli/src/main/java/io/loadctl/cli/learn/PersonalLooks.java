package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.cli.learn.SampleValue.Kind;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Tells addresses, identifiers and the keys of personal values by their text alone. */
final class PersonalLooks {
  /** What stands beside a random word of this length, in one field, is part of the same secret. */
  static final int SECRET_LENGTH = 12;

  private static final int LONGEST_KEY = 64;
  private static final int MAX_KEYS = 50_000;
  private static final int LONGEST_PLAIN_NUMBER = 3;
  private static final Pattern PERSONAL_KEY =
      Pattern.compile(
          "(?i).*(user(?!.?agent)|host|mail|pass|pwd|secret|token|auth|cookie|session|credential|account"
              + "|owner|login|logname|phone|addr|client|customer|tenant|principal|sender|recipient"
              + "|domain|signature|street|city|iban|card|ssn|nick|person|employee|patient|actor).*"
              + "|(?i).*(name|key|node|server|peer|subject)s?"
              + "|(.*[^a-zA-Z])?(?i:[ug]?id|uuid|ip|from|to|by|cn|dn|ou|dc|sub|acct|helo|relay|pin|pw)"
              + "|.*[a-z](Id|ID|Ip|IP|By)");
  private static final WordSet DOMAINS =
      new WordSet(
          "com org net edu gov mil int info biz dev app cloud xyz local localdomain lan home corp"
              + " internal intranet private example test invalid arpa svc");
  private static final WordSet NOT_COUNTRIES =
      new WordSet("go py js ts rb rs cc sh so gz xz md db pb ms id ok on at by in to is");
  private static final WordSet PACKAGES = new WordSet("org com net io java javax jdk sun scala");

  private final Map<Long, Boolean> keys = new HashMap<>();
  private final Tokenizer record;

  PersonalLooks(Tokenizer record) {
    this.record = record;
  }

  boolean isPersonalKey(int start, int end) {
    if (keys.size() > MAX_KEYS) {
      keys.clear();
    }
    byte[] text = record.text();
    return end - start <= LONGEST_KEY
        && keys.computeIfAbsent(
            TextHash.add(TextHash.START, text, start, end),
            unused ->
                PERSONAL_KEY.matcher(new String(text, start, end - start, US_ASCII)).matches());
  }

  /** A long number, letters mixed with digits, or letters that spell nothing. */
  boolean isIdentifier(SampleValue value, boolean key) {
    if (value.kind != Kind.WORD) {
      return value.kind != Kind.PRIORITY;
    }
    if (!value.hasLetters()) {
      return value.length() > LONGEST_PLAIN_NUMBER;
    }
    if ((value.characters & SampleValue.DIGIT) != 0) {
      return !key || value.length() >= 8;
    }
    return value.length() >= 8 && isUnpronounceable(value);
  }

  /** An e-mail address, a host's name, the host of a URL, or an IPv6 or hardware address. */
  boolean isAddress(SampleField field) {
    int labels = 1;
    int hexGroups = 0;
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      boolean afterDot = record.is(value.start - 1, '.');
      labels = afterDot ? labels + 1 : record.is(value.start - 1, '-') ? labels : 1;
      boolean hex =
          value.kind == Kind.WORD
              && value.length() <= 4
              && (value.characters & SampleValue.NOT_HEX) == 0;
      hexGroups += hex && (record.is(value.end, ':') || record.is(value.start - 1, ':')) ? 1 : 0;
      boolean last = !record.is(value.end, '.') || i == field.until - 1;
      if ((record.is(value.start - 1, '@') && i > field.first)
          || (record.is(value.start - 2, '/') && record.is(value.start - 3, ':'))
          || (hex && record.is(value.start - 1, ':') && record.is(value.start - 2, ':'))
          || hexGroups >= 4
          || (afterDot && last && endsHostName(field, value, labels))) {
        return true;
      }
    }
    return false;
  }

  /** Three or more numbers in one field, of which one is long: 555-123-4567 is one identifier. */
  boolean isGroupedNumber(SampleField field) {
    boolean anyLong = false;
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      if (value.kind != Kind.WORD || value.hasLetters()) {
        return false;
      }
      anyLong |= value.length() > LONGEST_PLAIN_NUMBER;
    }
    return anyLong && field.until - field.first >= 3;
  }

  private boolean endsHostName(SampleField field, SampleValue last, int labels) {
    if (!last.hasLetters() || PACKAGES.contains(record.value(field.first).foldedHash)) {
      return false;
    }
    boolean lower = (last.characters & SampleValue.UPPER) == 0;
    boolean country = lower && last.length() == 2 && !NOT_COUNTRIES.contains(last.foldedHash);
    // A dotted key is the name of a setting, and a dotted part of a path that of a file.
    boolean privateDomain =
        lower
            && labels >= 3
            && !field.key
            && !record.is(field.start, '/')
            && !CommonWords.contains(last.foldedHash);
    return (DOMAINS.contains(last.foldedHash) && !field.key) || country || privateDomain;
  }

  private boolean isUnpronounceable(SampleValue value) {
    int vowels = 0;
    int upper = 0;
    int consonants = 0;
    int mostConsonants = 0;
    for (int at = value.start; at < value.end; at++) {
      byte letter = record.text()[at];
      boolean vowel = letter < 0 || "aeiouy".indexOf(letter | 0x20) >= 0;
      boolean capital = letter >= 'A' && letter <= 'Z';
      vowels += vowel ? 1 : 0;
      upper += capital ? 1 : 0;
      consonants =
          vowel ? 0 : capital && (value.characters & SampleValue.LOWER) != 0 ? 1 : consonants + 1;
      mostConsonants = Math.max(mostConsonants, consonants);
    }
    int length = value.length();
    boolean hex = (value.characters & SampleValue.NOT_HEX) == 0;
    return hex
        || mostConsonants >= 6
        || vowels * 6 < length
        || (upper * 3 > length && upper * 5 < length * 4);
  }
}
