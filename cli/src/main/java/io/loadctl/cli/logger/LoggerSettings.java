package io.loadctl.cli.logger;

import java.io.File;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a command line asks for. Options apply in order, so the last of a kind wins. */
final class LoggerSettings {
  /** A larger {@code --size} means this one, which bounds the memory that a line can take. */
  static final int LONGEST_TEXT = 16 << 20;

  int priority = 13;
  int pid;
  int size = 1024;
  boolean skipEmpty;
  boolean noAct;
  boolean octetCount;
  boolean prioPrefix;
  boolean stderr;
  boolean time = true;
  boolean timeQuality = true;
  boolean host = true;
  boolean journald;
  String socket = "/dev/log";
  String msgid = "-";
  final StructuredData structuredData = new StructuredData();
  @Nullable String tag;
  @Nullable String server;
  @Nullable String port;
  @Nullable String file;
  @Nullable String journalFile;

  /** Whether to try a stream, for each attempt in turn. */
  List<Boolean> attempts = List.of(false, true);

  private LoggerHeader.@Nullable Style style;
  private String socketErrors = "auto";

  void apply(GetoptParser.Given given, StandardStreams console) {
    String value = Objects.requireNonNullElse(given.value(), "");
    switch (given.option()) {
      case PID, ID ->
          pid =
              given.value() == null ? (int) ProcessHandle.current().pid() : OptionValues.id(value);
      case FILE -> file = value;
      case SKIP_EMPTY -> skipEmpty = true;
      case NO_ACT -> noAct = true;
      case PRIORITY -> priority = OptionValues.priority(value);
      case OCTET_COUNT -> octetCount = true;
      case PRIO_PREFIX -> prioPrefix = true;
      case STDERR -> stderr = true;
      case SIZE -> size = OptionValues.size(value);
      case TAG -> tag = value;
      case SERVER -> server = value;
      case PORT -> port = value;
      case TCP, UDP -> attempts = List.of(given.option() == LoggerOption.TCP);
      case RFC3164 -> style = LoggerHeader.Style.RFC3164;
      case RFC5424 -> rfc5424(value, console);
      case SD_ID -> structuredData.addElement(value);
      case SD_PARAM -> structuredData.addParameter(value);
      case MSGID -> {
        if (value.contains(" ")) {
          throw new LoggerException("--msgid cannot contain space");
        }
        msgid = value;
      }
      case SOCKET -> socket = value;
      case SOCKET_ERRORS -> {
        if (!value.equals("on") && !value.equals("off") && !value.equals("auto")) {
          console.warn("invalid argument: " + value + ": using automatic errors");
        }
        socketErrors = value;
      }
      case JOURNALD -> {
        journald = true;
        journalFile = given.value();
      }
      case HELP, VERSION -> throw new IllegalArgumentException("not a setting");
    }
  }

  LoggerHeader.Style style() {
    return style != null
        ? style
        : server != null ? LoggerHeader.Style.RFC5424 : LoggerHeader.Style.LOCAL;
  }

  /** Early in a boot without systemd there is no socket yet, and scripts must not fail for it. */
  boolean missingSocketIsAnError() {
    return switch (socketErrors) {
      case "on" -> true;
      case "off" -> false;
      default -> noAct || stderr || new File("/run/systemd/system").exists();
    };
  }

  private void rfc5424(String without, StandardStreams console) {
    style = LoggerHeader.Style.RFC5424;
    for (String part : without.split(",", -1)) {
      switch (part) {
        case "" -> {}
        case "notq" -> timeQuality = false;
        case "nohost" -> host = false;
        case "notime" -> {
          time = false;
          timeQuality = false;
        }
        default -> console.warn("ignoring unknown option argument: " + part);
      }
    }
  }
}
