package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.ScriptedHttp;
import io.loadctl.testkit.ScriptedHttp.Reply;
import io.loadctl.testkit.Slow;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bad messages into servers that treat them badly, each of which keeps its own count. */
@Slow
class MalformedIT {
  private static final String CHANGED_TYPE = "\"level\":{";

  @TempDir private Path home;

  private JsonNode start(String flags, int exit) {
    Child.Result run =
        new Loadctl(home).line("start --json --seed 1 --count 3000 --rate 10k --burst 1m " + flags);
    assertThat(run.exit()).as(run.out() + run.err()).isEqualTo(exit);
    JsonNode report = Loadctl.json(run);
    assertThat(report.path("ledger_mismatches")).isEmpty();
    return report;
  }

  private static long good(ScriptedHttp server, boolean inBadRequests) {
    return server.requests().stream()
        .filter(request -> request.body().contains(CHANGED_TYPE) == inBadRequests)
        .flatMap(request -> request.body().lines())
        .filter(line -> !line.contains(CHANGED_TYPE) && !line.contains(" lcm"))
        .count();
  }

  private static String lostInRequests(long good) {
    return String.format(
        Locale.ROOT, "%,d good messages were lost, all in requests with a `type-change`", good);
  }

  private Reply store(Stream<String> lines, Reply reply) {
    try {
      String text = lines.map(line -> line + "\n").collect(Collectors.joining());
      Files.writeString(home.resolve("stored"), text, ISO_8859_1, APPEND);
      return reply;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aServerThatRefusesAWholeRequestForOneBadMessageFailsTheRun() throws IOException {
    try (ScriptedHttp server =
        new ScriptedHttp(
            request -> request.body().contains(CHANGED_TYPE) ? new Reply(400, "no") : Reply.OK)) {
      JsonNode report =
          start(
              "--agents 2 --batch 50 --malformed type-change=1% --malformed control=1% --target "
                  + server.url(),
              3);

      long control = report.at("/totals/malformed/control/failed").asLong();
      assertThat(report.get("verdict").asText())
          .startsWith(lostInRequests(good(server, true) - control));
      assertThat(report.at("/totals/sent").asLong()).isEqualTo(good(server, false));
    }
  }

  @Test
  void soDoesOneThatAcceptsSuchARequestAndDropsIt() throws IOException {
    Files.createFile(home.resolve("stored"));
    try (ScriptedHttp server =
        new ScriptedHttp(
            request ->
                request.body().contains(CHANGED_TYPE)
                    ? Reply.OK
                    : store(request.body().lines(), Reply.OK))) {
      JsonNode report =
          start(
              "--agents 1 --batch 50 --malformed type-change=1% --verify file:stored --drain 1s --target "
                  + server.url(),
              3);

      assertThat(report.get("verdict").asText()).startsWith(lostInRequests(good(server, true)));
      assertFigures(
          report.get("delivery"),
          "received=%d lost=%d".formatted(good(server, false), good(server, true)));
      assertFigures(report.at("/delivery/malformed/type-change"), "received=0");
    }
  }

  @Test
  void aLokiThatRefusesOnlyTheBadMessagesWithoutNamingThemPasses() throws IOException {
    Files.createFile(home.resolve("stored"));
    AtomicLong refused = new AtomicLong();
    Function<ScriptedHttp.Request, Reply> loki =
        request -> {
          List<String> lines = Stream.of(request.body().split("],\\[", -1)).toList();
          List<String> kept = lines.stream().filter(line -> !line.contains("\\u001b")).toList();
          int ignored = lines.size() - kept.size();
          refused.addAndGet(ignored);
          String reason = "bad entry, total ignored: " + ignored + " out of " + lines.size();
          return store(kept.stream(), ignored == 0 ? Reply.OK : new Reply(400, reason));
        };
    try (ScriptedHttp server = new ScriptedHttp(loki)) {
      JsonNode report =
          start(
              "--agents 1 --batch 500 --compression none --malformed control=5% --verify file:stored --drain 1s --target loki+"
                  + server.url(),
              0);

      assertThat(refused.get()).isGreaterThan(100);
      assertThat(report.get("limited_by").asText()).isEqualTo("none");
      assertFigures(report.at("/totals/malformed/control"), "sent=0 failed=" + refused);
      assertFigures(
          report.get("delivery"), "lost=0 unexpected=0 received=" + (3000 - refused.get()));
    }
  }

  @Test
  void aReaderThatSwallowsTheLineAfterBrokenJsonIsNamed() throws IOException {
    Files.createFile(home.resolve("stored"));
    AtomicLong swallowed = new AtomicLong();
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      CompletableFuture<Void> reader = CompletableFuture.runAsync(() -> swallow(server, swallowed));
      JsonNode report =
          start(
              "--agents 1 --format json --malformed broken-json=1% --verify file:stored --drain 2s --target tcp://127.0.0.1:"
                  + server.getLocalPort(),
              3);
      reader.join();

      assertThat(report.get("verdict").asText())
          .startsWith(swallowed + " good messages were lost, all right after a `broken-json`");
    }
  }

  private void swallow(ServerSocket server, AtomicLong swallowed) {
    try (Socket socket = server.accept();
        BufferedReader in =
            new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1))) {
      boolean open = false;
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        boolean whole = line.endsWith("}");
        if (open && whole) {
          swallowed.incrementAndGet();
        } else if (whole) {
          store(Stream.of(line), Reply.OK);
        }
        open = !whole;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void controlCharactersInAFileAreNoChangeAndEmptyLinesAreNoLoss() throws IOException {
    JsonNode delivery =
        start(
                "--agents 1 --drain 1s --malformed control=20% --malformed empty=20% --pattern words(9) --target file:stored --verify file:stored",
                0)
            .get("delivery");

    List<String> lines = Files.readAllLines(home.resolve("stored"), ISO_8859_1);
    long control = lines.stream().filter(line -> line.contains("\0")).count();
    long empty = lines.stream().filter(String::isEmpty).count();
    assertFigures(delivery.at("/malformed/control"), "changed=0 received=" + control);
    assertFigures(delivery.at("/malformed/empty"), "received=absent sent=" + empty);
    assertFigures(delivery, "lost=0 foreign=0 received=" + (3000 - control - empty));
  }

  @Test
  @SuppressWarnings("try")
  void rsyslogCutsOversizeMessagesAndRepairsInvalidUtf8() throws IOException {
    int input = Ports.free();
    Path file = home.resolve("messages");
    String rules =
        """
        module(load="mmutf8fix")
        action(type="mmutf8fix" replacementChar="?")
        action(type="omfile" file="%s")
        """;
    JsonNode delivery;
    try (Rsyslog rsyslog =
        Rsyslog.in(home).tcp(input).withoutRecords().config(rules.formatted(file)).start()) {
      String flags =
          "--agents 2 --drain 3s --malformed oversize(200k)=0.5%% --malformed invalid-utf8=2%% --target tcp://127.0.0.1:%d --verify file:%s";
      delivery = start(flags.formatted(input, file), 0).get("delivery");
    }

    List<String> stamped =
        Files.readAllLines(file, ISO_8859_1).stream()
            .filter(line -> line.matches(".*lcd\\w{8}-.*"))
            .toList();
    long cut = stamped.stream().filter(line -> line.length() > 100_000).count();
    long repaired = stamped.stream().filter(line -> line.contains(" caf?")).count();
    assertThat(List.of(cut, repaired)).allMatch(count -> count > 5);
    assertFigures(
        delivery.at("/malformed/oversize"), "sent=%1$d received=%1$d changed=%1$d".formatted(cut));
    assertFigures(
        delivery.at("/malformed/invalid-utf8"),
        "sent=%1$d received=%1$d changed=%1$d".formatted(repaired));
    assertFigures(delivery, "lost=0 corrupt=0 received=" + (3000 - cut - repaired));
    assertThat(stamped).hasSize(3000);
  }
}
