package io.loadctl.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Help;
import picocli.CommandLine.Help.Ansi.Text;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Help whose flags' descriptions break only at spaces. picocli also breaks after a colon or a dot,
 * which would cut {@code kafka://} or {@code agent.rate>=95%} in two.
 */
final class WholeWordsHelp extends Help {
  /** What fits beside the widest column of flags. */
  private static final Pattern LINE = Pattern.compile("\\S.{0,62}(?= |$)|\\S+");

  WholeWordsHelp(CommandSpec command, ColorScheme colors) {
    super(command, colors);
  }

  @Override
  public IOptionRenderer createDefaultOptionRenderer() {
    IOptionRenderer unbroken = super.createDefaultOptionRenderer();
    return (option, labels, colors) ->
        Arrays.stream(unbroken.render(option, labels, colors))
            .flatMap(row -> broken(row, colors).stream())
            .toArray(Text[][]::new);
  }

  /** A row's last cell is the description. */
  private static List<Text[]> broken(Text[] row, ColorScheme colors) {
    List<Text[]> rows = new ArrayList<>();
    int last = row.length - 1;
    for (var line : LINE.matcher(row[last].plainString()).results().toList()) {
      Text[] cells = row.clone();
      if (!rows.isEmpty()) {
        Arrays.fill(cells, colors.text(""));
      }
      cells[last] = colors.text(line.group());
      rows.add(cells);
    }
    return rows;
  }
}
