package io.loadctl.cli.routes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class RoutesCommandTest {
  private static final String RULES =
      """
      *.info;mail,authpriv.none  -/var/log/messages
      mail.=err;mail.=debug;auth,authpriv.*  @@logs:514
      kern.!err  /var/log/kern
      """;

  @TempDir Path directory;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void printsEachActionWithItsPrioritiesAndWarnsOnStandardError() throws IOException {
    routes("--dialect=rsyslog");

    assertThat(out.toString())
        .isEqualTo(
            """
            /var/log/messages  (line 1)
              emerg to info      every facility but mail, authpriv
            @@logs:514  (line 2)
              err, debug         mail
              every level        auth, authpriv
            /var/log/kern  (line 3)
              nothing
            """);
    assertThat(err.toString()).startsWith("warning: ").contains("conf, line 3: never matches");
  }

  @Test
  void jsonListsEveryPriority() throws IOException {
    routes("--json");

    JsonNode json = new ObjectMapper().readTree(out.toString());
    assertThat(json.at("/routes/0/priorities")).hasSize(22 * 7);
    assertThat(json.at("/routes/1/priorities/0").asText()).isEqualTo("mail.err");
    assertThat(json.at("/notes/0/line").asInt()).isEqualTo(3);
  }

  private void routes(String flag) throws IOException {
    Path file = Files.writeString(directory.resolve("conf"), RULES);
    CommandLine command = new CommandLine(new RoutesCommand());
    command.setOut(new PrintWriter(out, true)).setErr(new PrintWriter(err, true));
    assertThat(command.execute(file.toString(), flag)).isZero();
  }
}
