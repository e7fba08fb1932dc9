package io.loadctl.cli.manual;

import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Reads the commands' help as picocli would show it. */
final class HelpText {
  private static final Pattern ESCAPE = Pattern.compile("%[n%]");

  private HelpText() {}

  static List<OptionSpec> options(CommandSpec command) {
    return command.options().stream().filter(option -> !option.hidden()).toList();
  }

  /**
   * Help is written as format strings: {@code %n} ends a line, and {@code %%} is a percent sign.
   */
  static String plain(String... lines) {
    return ESCAPE
        .matcher(String.join("\n", lines))
        .replaceAll(found -> found.group().equals("%n") ? "\n" : "%");
  }

  static String firstSentence(String... lines) {
    return plain(lines).strip().replaceAll("\\s+", " ").replaceFirst("\\.( .*)?$", "");
  }
}
