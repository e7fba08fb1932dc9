package io.loadctl.protocols.victorialogs;

import static io.loadctl.protocols.receiver.StampedTexts.stamped;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.store.SearchServer;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreAccess;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.VictoriaLogs;
import io.loadctl.traffic.stamp.Stamps;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real VictoriaLogs at the limits of one request. */
@Slow
class VictoriaLogsStoreTest {
  private static final StoreAccess ACCESS =
      new StoreAccess(null, SearchCredentials.NONE, AllowList.EVERYTHING);

  private final Instant since = Instant.now();

  @Test
  void victoriaLogsIsReadInWindowsOfSingleNanosecondsAndWithinOne(@TempDir Path home)
      throws Exception {
    try (VictoriaLogs logs = VictoriaLogs.start(home)) {
      Instant second = since.truncatedTo(ChronoUnit.SECONDS);
      IntFunction<String> entry =
          i ->
              "{\"_time\":\"%s\",\"_msg\":\"%s\"}\n"
                  .formatted(second.plusNanos(Math.max(0, i - 400)), stamped("text ", i));
      logs.insert(IntStream.range(0, 1000).mapToObj(entry).collect(Collectors.joining()));
      logs.awaitEntries("*", 1000);
      SearchServer server = new SearchServer(URI.create(logs.url() + "/"), logs.port(), "", ACCESS);

      assertReadOnce(
          new VictoriaLogsStore(server, SearchSpec.getDefaultInstance(), 100), "run", 1000);
      Store wrong =
          new VictoriaLogsStore(server, SearchSpec.newBuilder().setQuery("a:(").build(), 100);
      assertThatThrownBy(() -> wrong.count("word", since, Child.PATIENCE))
          .hasMessageContaining("HTTP 400: cannot parse query");
    }
  }

  private void assertReadOnce(Store store, String runId, int count) throws Exception {
    List<String> texts = new ArrayList<>();
    String word = Stamps.loadWord(Stamps.runKey(runId));
    store.scan(word, since, Child.PATIENCE, hit -> texts.add(hit.text()));
    assertThat(List.of(texts.size(), new HashSet<>(texts).size())).containsOnly(count);
  }
}
