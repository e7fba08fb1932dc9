package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * What a key says about its value. Each pattern is searched in the key's words in lower case, with
 * _ between them. The first that is found counts.
 */
enum KeyMeaning {
  NAMESPACE("^xmlns"),
  PROGRAM("^_?(program(_?name)?|syslog_identifier|comm|app_?name)$"),
  EVENT_ID("(^|_)((event|log|signature)_?id|event_?code|msgid|errno|sqlstate|keywords|task)$"),
  ZONE("(^|_)(tz|time_?zone|utc_?offset)$"),
  HEALTH_OR_BELIEF(
      "diagnos|symptom|medic|blood|allerg|gender|religio|ethnic|marital|(^|_)(sex|age|race)($|_)"),
  /** The value of auth_method describes a login, and names nobody. */
  DESCRIPTION("user_?agent|_(method|mode|reason|result|action|scheme|count|length|enabled)$"),
  COOKIE("cookie"),
  PASSWORD("passw|passphrase|passcode|secret|(^|_)(pass|pwd|pw|pin)$"),
  SECRET(
      "token$|credential|authorization|(api|access|private|license)_?key|(^|_)(auth|otp|cv[vc])$"
          + "|(security|verification|access|auth)_?code"),
  SMALL_CODE("(^|_)(code|status|level|severity|priority|facility|proto(col)?|type|syscall|arch)$"),
  /** The keys of such an object are often names. */
  PEOPLE(
      "(user|account|member|customer|patient|employee|owner|recipient|tenant|host)s$|people"
          + "|(^|_)(by|per)_(user|account|customer|name|host|tenant)"),
  PERSON(
      "user|usr|host|mail|account|owner|login|phone|address|customer|tenant|principal|sender|recipient"
          + "|domain|street|city|birth|salary|person|employee|patient|author|member|contact|nick"
          + "|^name$|(first|last|middle|full|given|family|sur|display|real|log|dev|computer)_?name"
          + "|(^|_)(acct|cn|dob|ssn|iban|card|actor|by)$"),
  NONE("");

  private static final int LONGEST_KEY = 64;
  private static final Pattern BETWEEN_WORDS = Pattern.compile("[^A-Za-z0-9]+|(?<=[a-z])(?=[A-Z])");

  /** Remembers recent keys, since a log has few of them and the patterns are slow. */
  static final class Cache {
    private static final int SIZE = 4096;

    private final long[] hashes = new long[SIZE];
    private final KeyMeaning[] meanings = new KeyMeaning[SIZE];

    KeyMeaning of(byte[] text, int from, int to) {
      if (to - from > LONGEST_KEY) {
        return NONE;
      }
      long hash = TextHash.add(TextHash.START, text, from, to);
      int slot = Long.hashCode(hash) & (SIZE - 1);
      if (hashes[slot] != hash) {
        hashes[slot] = hash;
        meanings[slot] = KeyMeaning.of(new String(text, from, to - from, ISO_8859_1));
      }
      return meanings[slot];
    }
  }

  private final Pattern words;

  KeyMeaning(String words) {
    this.words = Pattern.compile(words);
  }

  static KeyMeaning of(String key) {
    String words = BETWEEN_WORDS.matcher(key).replaceAll("_").toLowerCase(Locale.ROOT);
    for (KeyMeaning meaning : values()) {
      if (meaning.words.matcher(words).find()) {
        return meaning;
      }
    }
    return NONE;
  }

  boolean isSecret() {
    return this == COOKIE || this == PASSWORD || this == SECRET || this == HEALTH_OR_BELIEF;
  }

  boolean isPrivate() {
    return isSecret() || this == PEOPLE || this == PERSON;
  }
}
