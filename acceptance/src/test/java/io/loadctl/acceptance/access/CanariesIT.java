package io.loadctl.acceptance.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.ScriptedHttp;
import io.loadctl.testkit.ScriptedHttp.Reply;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A secret in every place that takes one, and a server that repeats whatever it is told. */
@Slow
class CanariesIT {
  private static final String CANARY = "canary0";
  private static final String FLAGS =
      " --agents 1 --count 3 --target-wait 1s --http-header X-Auth=canary0header"
          + " --http-header X-Honeycomb-Team=env:LOADCTL_HTTP_TEAM --http-auth-env LOADCTL_HTTP_AUTH --target %s/in?dd-api-key=canary0query&key=env:LOADCTL_HTTP_KEY";
  private static final Map<String, String> VARIABLES =
      Map.of(
          "LOADCTL_HTTP_TEAM",
          "canary0team",
          "LOADCTL_HTTP_AUTH",
          "Bearer canary0auth",
          "LOADCTL_HTTP_KEY",
          "canary0variable",
          "LOADCTL_SEARCH_API_KEY",
          "canary0search");

  private final StringBuilder outputs = new StringBuilder();
  @TempDir Path home;

  @Test
  void noOutputOfAFleetAndNoStoredReportHasThem() throws Exception {
    try (ScriptedHttp target = repeating();
        ScriptedHttp chat = new ScriptedHttp(request -> Reply.OK);
        Fleet fleet =
            Fleet.onLoopback(home)
                .tokens("canary0operator", "canary0agent")
                .environment(VARIABLES)
                .coordinators(1, "")
                .agents(1)
                .ready()) {
      Programs.require("curl");
      String flags = FLAGS.formatted(target.url());
      for (String line :
          List.of(
              "start --dry-run" + flags,
              "start --dry-run --json" + flags,
              "start --name a --report r.json --report r.html --report r.xml --report r.csv"
                  + flags,
              "capacity --from 3 --to 3 --duration 1s --report c.json --report c.html"
                  + flags.replace(" --count 3", ""),
              "schedule add nightly --cron @yearly --webhook "
                  + chat.url()
                  + "/canary0hook"
                  + flags,
              "schedule run nightly",
              "wait nightly --json",
              "runs --json",
              "status a",
              "compare a nightly --report both.html",
              "schedule list",
              "schedule list --json")) {
        outputs.append(fleet.run(line));
      }
      fleet.until(() -> !chat.requests().isEmpty());
      for (String page :
          List.of("/api/v1/runs", "/api/v1/runs/a", "/api/v1/schedules", "/metrics")) {
        outputs.append(
            fleet
                .beside(
                    "curl",
                    "-sS",
                    "--fail",
                    "-H",
                    "Authorization: Bearer canary0operator",
                    fleet.leader().http() + page)
                .finish());
      }
      for (String file :
          List.of("r.json", "r.html", "r.xml", "r.csv", "c.json", "c.html", "both.html")) {
        outputs.append(Files.readString(home.resolve(file)));
      }

      assertThat(target.requests().get(target.requests().size() - 1).toString())
          .contains(
              "dd-api-key=canary0query&key=canary0variable",
              "canary0header",
              "canary0team",
              "canary0auth");
      assertThat(chat.requests().get(0).body())
          .doesNotContain(CANARY)
          .containsPattern("\"text\":\"loadctl schedule nightly failed[^\"]*&lt;!channel&gt;");
      assertThat(outputs + fleet.logs() + storedReports("coordinator-1"))
          .contains("dd-api-key=***", "X-Auth=***")
          .doesNotContain(CANARY);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--target %1$s/in?key=canary0query --watch %1$s/metrics?token=canary0watch#up",
        "--target %1$s/in --verify %1$s/logs --search-header X-Auth=canary0header --drain 1s",
        "--target http://127.0.0.1:1/in?key=canary0query",
        "--target http://127.0.0.1:99999/in?key=canary0query"
      })
  void noErrorOfAnEmbeddedRunHasThem(String flags) throws Exception {
    try (ScriptedHttp server = repeating()) {
      ProcessBuilder command =
          new Loadctl(home)
              .command(Fleet.words("start --count 3 --json " + flags.formatted(server.url())));
      command.environment().putAll(VARIABLES);
      Child.Result result = Child.run(command);

      assertThat(result.exit()).isNotZero();
      assertThat(result + storedReports("data")).contains("***").doesNotContain(CANARY);
    }
  }

  private static ScriptedHttp repeating() throws IOException {
    return new ScriptedHttp(
        request ->
            new Reply(
                400,
                "<!channel> "
                    + request.uri()
                    + " "
                    + Pattern.compile(CANARY + "\\w+")
                        .matcher(request.headers().toString())
                        .results()
                        .map(MatchResult::group)
                        .toList()));
  }

  /** Read with SQL, since the product would hide a secret as it reads. */
  private String storedReports(String directory) throws SQLException, IOException {
    Path file = home.resolve(directory).resolve("history.db");
    StringBuilder text = new StringBuilder();
    if (Files.exists(file)) {
      try (Connection database = DriverManager.getConnection("jdbc:sqlite:" + file);
          ResultSet rows =
              database
                  .createStatement()
                  .executeQuery("SELECT report FROM runs UNION ALL SELECT summary FROM runs")) {
        while (rows.next()) {
          text.append(
              new String(new GZIPInputStream(rows.getBinaryStream(1)).readAllBytes(), ISO_8859_1));
        }
      }
    }
    return text.toString();
  }
}
