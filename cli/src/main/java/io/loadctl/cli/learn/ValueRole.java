package io.loadctl.cli.learn;

/** What its place in a record says about a value. {@link HarmlessValues} decides by it. */
enum ValueRole {
  /** Nothing is known about the place, so only the vocabulary stays. */
  TEXT,
  /** A name often stands here, as after "user". A word that may be a name is replaced too. */
  LIKELY_NAME,
  /** A name or a secret. The vocabulary is replaced too, since a password may be "default". */
  PRIVATE,
  /** A key, the name of an XML element, or what may be the name of a program. */
  KEY,
  /** A syslog tag with a process id. */
  PROGRAM,
  /** What the structure calls the kind of an event, such as RFC 5424's MSGID or an EventID. */
  CODE,
  /** Its spelling alone shows that it is part of the format, as in %ASA-6-302013 or +0100. */
  STANDARD
}
