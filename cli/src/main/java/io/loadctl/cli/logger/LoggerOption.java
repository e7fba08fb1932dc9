package io.loadctl.cli.logger;

/** logger's options. Parsing and {@code --help} both follow from this table. */
enum LoggerOption {
  PID("i", "", "", "log this command's process id"),
  ID("", "id", "[=ID]", "log ID, or else the process id"),
  FILE("f", "file", " FILE", "log each line of FILE"),
  SKIP_EMPTY("e", "skip-empty", "", "leave out empty lines"),
  NO_ACT("", "no-act", "", "connect, but send nothing"),
  PRIORITY("p", "priority", " PRI", "FACILITY.LEVEL, or LEVEL (default: user.notice)"),
  OCTET_COUNT("", "octet-count", "", "put the length before each message (RFC 6587)"),
  PRIO_PREFIX("", "prio-prefix", "", "take the priority from a <N> that starts a line"),
  STDERR("s", "stderr", "", "copy each message to standard error"),
  SIZE("S", "size", " BYTES", "the longest text in one message (default: 1KiB)"),
  TAG("t", "tag", " TAG", "the program name to log (default: your user name)"),
  SERVER("n", "server", " HOST", "send to HOST, over UDP or else TCP"),
  PORT("P", "port", " PORT", "its port (default: 514 for UDP, 601 for TCP)"),
  TCP("T", "tcp", "", "use only TCP, or a stream socket"),
  UDP("d", "udp", "", "use only UDP, or a datagram socket"),
  RFC3164("", "rfc3164", "", "use the BSD syslog header"),
  RFC5424("", "rfc5424", "[=WITHOUT]", "the default with -n; WITHOUT: notq, notime, nohost"),
  SD_ID("", "sd-id", " ID", "start an element of RFC 5424 structured data"),
  SD_PARAM("", "sd-param", " NAME=\"VALUE\"", "add to that element"),
  MSGID("", "msgid", " ID", "the RFC 5424 message id"),
  SOCKET("u", "socket", " PATH", "send to this Unix socket (default: /dev/log)"),
  SOCKET_ERRORS("", "socket-errors", " MODE", "on, off or auto: is a missing socket an error?"),
  JOURNALD("", "journald", "[=FILE]", "write one journal entry from KEY=VALUE lines"),
  HELP("h", "help", "", "show this help"),
  VERSION("V", "version", "", "show the version");

  final String letter;
  final String word;
  private final String argument;
  private final String meaning;

  LoggerOption(String letter, String word, String argument, String meaning) {
    this.letter = letter;
    this.word = word;
    this.argument = argument;
    this.meaning = meaning;
  }

  boolean needsArgument() {
    return argument.startsWith(" ");
  }

  boolean takesArgument() {
    return !argument.isEmpty();
  }

  static String help() {
    StringBuilder help = new StringBuilder("Usage: logger [OPTIONS] [MESSAGE...]\n");
    help.append("Log MESSAGE, or each line of standard input, as util-linux's logger does.\n\n");
    for (LoggerOption option : values()) {
      String comma = option.word.isEmpty() ? "" : ", ";
      String names =
          (option.letter.isEmpty() ? "    " : "-" + option.letter + comma)
              + (option.word.isEmpty() ? "" : "--" + option.word + option.argument);
      help.append(String.format("  %-29s%s\n", names, option.meaning));
    }
    return help
        + """

        Examples:
          loadctl logger -p local0.warning -t backup 'disk nearly full'
          make 2>&1 | loadctl logger -t build -n logs.example.com -P 514 -T
        """;
  }
}
