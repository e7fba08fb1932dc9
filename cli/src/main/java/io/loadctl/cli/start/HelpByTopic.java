package io.loadctl.cli.start;

import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Shows the many flags of a command that describes a run under headings, the most needed first. */
public final class HelpByTopic {
  /** Of these, a command shows the first ten that it has. */
  private static final List<String> MOST_NEEDED =
      List.of(
          "--cron",
          "--rounds",
          "--before-a",
          "--before-b",
          "--target",
          "--rate",
          "--from",
          "--to",
          "--duration",
          "--preset",
          "--pattern",
          "--verify",
          "--threshold",
          "--report",
          "--agents",
          "--coordinator");

  private static final int SHOWN_FIRST = 10;

  private HelpByTopic() {}

  /** Changes nothing in a command that does not describe a run. */
  public static void apply(CommandLine command) {
    boolean describesRun =
        command.getCommandSpec().mixins().values().stream()
            .anyMatch(
                mixin -> mixin.userObject() instanceof SpecFlags flags && flags.describesRun());
    if (describesRun) {
      command
          .getHelpSectionMap()
          .put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, HelpByTopic::render);
    }
  }

  private static String render(Help help) {
    List<OptionSpec> left = new ArrayList<>(help.commandSpec().options());
    left.removeIf(OptionSpec::hidden);
    List<OptionSpec> first = new ArrayList<>();
    for (String flag : MOST_NEEDED) {
      if (first.size() < SHOWN_FIRST) {
        first.addAll(take(left, option -> option.longestName().equals(flag)));
      }
    }
    StringBuilder text = new StringBuilder(section(help, "Most runs need only these", first));
    for (SpecKeys.Topic topic : SpecKeys.TOPICS) {
      List<String> flags = topic.keys().stream().map(SpecKey::flag).toList();
      text.append(
          section(help, topic.title(), take(left, option -> flags.contains(option.longestName()))));
    }
    List<OptionSpec> fleet =
        take(
            left,
            option -> option.longestName().matches("--(coordinator|token|credentials|insecure).*"));
    return text + section(help, "Reaching a fleet", fleet) + section(help, "This command", left);
  }

  private static List<OptionSpec> take(List<OptionSpec> left, Predicate<OptionSpec> wanted) {
    List<OptionSpec> taken = left.stream().filter(wanted).toList();
    left.removeAll(taken);
    return taken;
  }

  private static String section(Help help, String title, List<OptionSpec> options) {
    return options.isEmpty()
        ? ""
        : help.createHeading("%n" + title + ":%n")
            + help.optionListExcludingGroups(
                options, help.createDefaultLayout(), null, help.parameterLabelRenderer());
  }
}
