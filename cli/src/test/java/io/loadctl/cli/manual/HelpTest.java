package io.loadctl.cli.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.cli.Commands;
import io.loadctl.cli.start.SpecFlags;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

class HelpTest {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|\"([^\"]*)\"|([|>)&#])|[^\\s)]+");

  static Stream<Named<CommandLine>> commands() {
    return withDescendants(Commands.all())
        .map(command -> Named.of(command.getCommandSpec().qualifiedName(), command));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpShowsTheCommandInExamplesThatParse(CommandLine command) {
    String help = command.getUsageMessage(Ansi.OFF);
    assertThat(help).contains("\nExamples:\n");
    String examples = help.substring(help.indexOf("\nExamples:\n")).replace("\\\n", " ");

    assertThat(examples).contains(command.getCommandSpec().qualifiedName());
    Pattern.compile("(?m)(?:^  |\\(|\\| )loadctl (?=(.*))")
        .matcher(examples)
        .results()
        .forEach(call -> parse(words(call.group(1))));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyFlagIsDescribedAndNoEscapeShows(CommandLine command) {
    assertThat(HelpText.options(command.getCommandSpec()))
        .allSatisfy(option -> assertThat(String.join("", option.description())).isNotBlank());
    assertThat(command.getUsageMessage(Ansi.OFF)).doesNotContain("%%", "%n", "${DEFAULT");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyFlagShowsOneLongNameAndSentencesThatBreakOnlyAtSpaces(CommandLine command) {
    String help = command.getUsageMessage(Ansi.OFF).replaceAll("\\s+", " ");

    for (OptionSpec option : HelpText.options(command.getCommandSpec())) {
      assertThat(option.names()).filteredOn(name -> name.startsWith("--")).hasSizeLessThan(2);
      String text = HelpText.plain(option.description()).replaceAll("\\s+", " ");
      assertThat(text).matches("[A-Z].*\\.").doesNotContain("(default:");
      assertThat(help).contains(text);
    }
  }

  @Test
  void theOtherNamesOfAFlagWorkButAreNotShown() {
    CommandLine start = Commands.all().getSubcommands().get("start");

    assertThat(start.getUsageMessage(Ansi.OFF)).doesNotContain("--http-batch", "--http-auth-env");
    start
        .getParent()
        .parseArgs("start", "--http-batch", "7", "--target", "http://127.0.0.1:9/logs");
    SpecFlags flags =
        start.getCommandSpec().mixins().values().stream()
            .map(CommandSpec::userObject)
            .filter(SpecFlags.class::isInstance)
            .map(SpecFlags.class::cast)
            .findAny()
            .orElseThrow();
    assertThat(flags.unresolved(null).spec().getStreams(0).getWire().getBatch()).isEqualTo(7);
  }

  @Test
  void startShowsTheTenMostNeededFlagsFirstAndEveryFlagOnce() {
    CommandLine start = Commands.all().getSubcommands().get("start");
    String help = start.getUsageMessage(Ansi.OFF);

    assertThat(flagsIn(help.substring(0, help.indexOf("\nAgents:\n"))))
        .containsExactly(
            "--target",
            "--rate",
            "--duration",
            "--preset",
            "--pattern",
            "--verify",
            "--threshold",
            "--report",
            "--agents",
            "--coordinator");
    assertThat(flagsIn(help))
        .containsExactlyInAnyOrderElementsOf(
            HelpText.options(start.getCommandSpec()).stream()
                .map(OptionSpec::longestName)
                .toList());
    assertThat(flagsIn(help.substring(0, help.indexOf("\nThis command:\n"))))
        .contains("--batch", "--auth-env");
  }

  @Test
  void capacityListsNoFlagThatItRefuses() {
    assertThat(flagsIn(Commands.all().getSubcommands().get("capacity").getUsageMessage(Ansi.OFF)))
        .contains("--from", "--duration")
        .doesNotContain("--rate", "--count", "--shape", "--baseline", "--abort-on-fail");
  }

  private static List<String> flagsIn(String help) {
    return Pattern.compile("(?m)^(?: {6}|  -., )(--[a-z-]+)")
        .matcher(help.substring(0, (help + "\nExamples:").indexOf("\nExamples:")))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private static Stream<CommandLine> withDescendants(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(HelpTest::withDescendants));
  }

  /** As a shell splits them, up to the end of the simple command. */
  private static List<String> words(String line) {
    return WORD.matcher(line)
        .results()
        .takeWhile(word -> word.group(3) == null)
        .map(word -> word.group().replaceAll("^['\"]|['\"]$", ""))
        .map(word -> word.startsWith("$(") ? "OUTPUT" : word)
        .toList();
  }

  private static void parse(List<String> words) {
    int substituted = words.indexOf("OUTPUT");
    List<String> own = substituted < 0 ? words : words.subList(0, substituted + 1);
    Commands.all().parseArgs(own.toArray(String[]::new));
  }
}
