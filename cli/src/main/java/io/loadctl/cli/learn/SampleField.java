package io.loadctl.cli.learn;

/**
 * Values that punctuation such as dots and slashes holds together: a path, a host's name, or just
 * one word. The tokenizer reuses it.
 */
final class SampleField {
  int start;
  int end;

  /** Its values are the record's from {@code first} up to {@code until}. */
  int first;

  int until;

  /** It is a key, a program's name or a message's id. All records of a template have the same. */
  boolean key;

  /** It is a known word of a sentence, or a code. */
  boolean wording;

  /** The hash of its text if that is only words, by which templates are compared, or else 0. */
  long wordsHash;

  /** Sets what templates are compared by, once it is known which values are harmless. */
  void summarise(Tokenizer record) {
    boolean words = until > first;
    boolean known = words;
    boolean code = words;
    key = words;
    for (int i = first; i < until; i++) {
      SampleValue value = record.value(i);
      boolean stays = value.harmless || value.structural;
      known &= stays;
      words &=
          value.hasLetters()
              && (stays
                  || (value.role == ValueRole.TEXT && (value.characters & SampleValue.DIGIT) == 0));
      code &= stays && value.role == ValueRole.CODE;
      key &=
          stays
              && (value.role == ValueRole.KEY
                  || value.role == ValueRole.PROGRAM
                  || value.role == ValueRole.STANDARD);
    }
    MarkedText text = record.marked();
    boolean inSentence = (text.is(start - 1, ' ') || text.is(end, ' ')) && !text.is(start - 1, '=');
    wording = !key && (code || (words && known && inSentence));
    wordsHash =
        key || wording || (words && (known || inSentence))
            ? TextHash.add(TextHash.START, record.text(), start, end)
            : 0;
  }
}
