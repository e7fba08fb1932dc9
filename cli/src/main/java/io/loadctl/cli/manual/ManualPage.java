package io.loadctl.cli.manual;

import static java.util.stream.Collectors.joining;

import io.loadctl.proto.Versions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** loadctl(1). It has no date, so that a build is reproducible. */
final class ManualPage {
  private static final String END =
      """
      .SS "loadctl logger"
      Write to the system log, with the options and exit codes of
      .BR logger (1).
      .SH "EXIT STATUS"
      .TP
      .B 0
      It passed.
      .TP
      .B 1
      It could not run, or the run failed.
      .TP
      .B 2
      Bad input.
      .TP
      .B 3
      It ran, but missed a threshold.
      .TP
      .B 130
      It was interrupted; the run has stopped and its report is written.
      .SH ENVIRONMENT
      .TP
      .B LOADCTL_COORDINATOR
      The coordinators to use. Without any, commands use the embedded cluster.
      .TP
      .B LOADCTL_TOKEN
      The operators' token.
      .TP
      .B LOADCTL_AGENT_TOKEN
      The agents' token.
      .TP
      .B LOADCTL_DATA_DIR
      Where history is kept.
      .SH "SEE ALSO"
      .BR logger (1),
      .BR syslog (3),
      .BR rsyslog.conf (5)
      """;

  private final StringBuilder roff = new StringBuilder();

  /** Many commands share flags. Each is explained once, under the command that this names. */
  private final Map<String, String> explainedUnder = new HashMap<>();

  private ManualPage() {}

  static String of(CommandSpec root) {
    ManualPage page = new ManualPage();
    String release = escape("loadctl " + Versions.release());
    page.roff.append(".TH LOADCTL 1 \"\" \"" + release + "\" \"User Commands\"\n.nh\n.ad l\n");
    page.roff.append(".SH NAME\nloadctl \\- a distributed load cluster for log pipelines\n");
    page.roff.append(".SH SYNOPSIS\n.B loadctl\n.I COMMAND\n.RI [ OPTIONS ]\n.SH DESCRIPTION\n");
    page.text(root.usageMessage().description());
    page.text("Results go to standard output; progress and errors go to standard error.");
    page.text("Every command takes --help, and loadctl --version names the release.");
    page.roff.append(".SH COMMANDS\n");
    root.subcommands().values().forEach(sub -> page.command(sub.getCommandSpec()));
    return page.roff + END;
  }

  private void command(CommandSpec command) {
    String name = command.qualifiedName();
    StringBuilder title = new StringBuilder(name);
    for (PositionalParamSpec word : command.positionalParameters()) {
      title.append(
          word.arity().min() == 0 ? " [" + word.paramLabel() + "]" : " " + word.paramLabel());
    }
    roff.append(".SS \"" + escape(title.toString()) + "\"\n");
    text(command.usageMessage().description());
    for (PositionalParamSpec word : command.positionalParameters()) {
      roff.append(".TP\n\\fI" + escape(word.paramLabel()) + "\\fR\n");
      text(word.description());
    }
    options(command, name);
    String footer = HelpText.plain(command.usageMessage().footer()).strip();
    if (!footer.isEmpty()) {
      roff.append(".PP\n.nf\n");
      footer.lines().forEach(line -> roff.append("\\&" + escape(line) + "\n"));
      roff.append(".fi\n");
    }
    command.subcommands().values().forEach(sub -> command(sub.getCommandSpec()));
  }

  private void options(CommandSpec command, String name) {
    Map<String, List<String>> elsewhere = new LinkedHashMap<>();
    for (OptionSpec option : HelpText.options(command)) {
      if (option.usageHelp()) {
        continue;
      }
      String names = Arrays.stream(option.names()).map(ManualPage::bold).collect(joining(", "));
      String value =
          option.arity().max() == 0 ? "" : " \\fI" + escape(option.paramLabel()) + "\\fR";
      String first =
          explainedUnder.putIfAbsent(names + value + HelpText.plain(option.description()), name);
      if (first == null) {
        roff.append(".TP\n" + names + value + "\n");
        text(option.description());
      } else {
        elsewhere
            .computeIfAbsent(first, unused -> new ArrayList<>())
            .add(bold(option.longestName()));
      }
    }
    elsewhere.forEach(
        (other, flags) ->
            roff.append(".PP\nAs for " + bold(other) + ":\n" + String.join(",\n", flags) + ".\n"));
  }

  private void text(String... lines) {
    HelpText.plain(lines)
        .lines()
        .filter(line -> !line.isBlank())
        .forEach(line -> roff.append("\\&" + escape(line.strip()) + "\n"));
  }

  private static String bold(String text) {
    return "\\fB" + escape(text) + "\\fR";
  }

  /** Also keeps dashes and quotes as they are typed, so that examples can be copied. */
  private static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    text.codePoints()
        .forEach(
            c ->
                escaped.append(
                    switch (c) {
                      case '\\' -> "\\e";
                      case '-' -> "\\-";
                      case '\'' -> "\\(aq";
                      case '"' -> "\\(dq";
                      case '`' -> "\\(ga";
                      case '~' -> "\\(ti";
                      case '^' -> "\\(ha";
                      default -> c < 128 ? Character.toString(c) : "\\[u%04X]".formatted(c);
                    }));
    return escaped.toString();
  }
}
