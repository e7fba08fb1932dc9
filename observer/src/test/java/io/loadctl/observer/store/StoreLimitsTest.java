package io.loadctl.observer.store;

import static io.loadctl.observer.places.PlaceReaderContract.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.elasticsearch.ElasticsearchDescriptor;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.store.SearchServer;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreAccess;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.victorialogs.VictoriaLogsStore;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.OpenSearch;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.VictoriaLogs;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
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

/** Real stores at the limits of one request. */
@Slow
class StoreLimitsTest {
  private static final StoreAccess ACCESS =
      new StoreAccess(null, SearchCredentials.NONE, AllowList.EVERYTHING);
  private static final String SCROLL_LIMIT =
      "{\"transient\":{\"search.max_open_scroll_context\":%s}}";

  private final Instant since = Instant.now();

  @Test
  void moreShardsThanTheScrollLimitAreReadOneByOne() throws Exception {
    OpenSearch search = OpenSearch.shared();
    for (int index = 0; index < 3; index++) {
      search.request("PUT", "/wide-" + index, "{\"settings\":{\"number_of_shards\":2}}");
      int first = 400 * index;
      bulk(search, "wide-" + index, 400, i -> text("wide", first + i, false));
    }
    search.request("PUT", "/_cluster/settings", SCROLL_LIMIT.formatted(4));
    try {
      assertReadOnce(index(search, "wide-*"), "wide", 1200);
    } finally {
      search.request("PUT", "/_cluster/settings", SCROLL_LIMIT.formatted("null"));
    }
  }

  @Test
  void eachOfMoreThanTenThousandMarkersIsFoundOnce() throws Exception {
    OpenSearch search = OpenSearch.shared();
    StoredMarkers markers = new StoredMarkers(index(search, "marked"), "marked", () -> 0);
    bulk(search, "marked", 10_500, i -> text("marked", i, true));
    assertThat(markers.findNew(since, Child.PATIENCE)).hasSize(10_500);

    bulk(search, "marked", 2, i -> text("marked", 10_500 + i, true));
    assertThat(markers.findNew(since, Child.PATIENCE)).hasSize(2);
  }

  @Test
  void aHitThatOnlySharesTheLettersOfAMarkerIsNone() throws Exception {
    OpenSearch search = OpenSearch.shared();
    search.request(
        "PUT",
        "/simple",
        "{\"mappings\":{\"properties\":{\"message\":{\"type\":\"text\",\"analyzer\":\"simple\"}}}}");
    String word = Stamps.markerWord(Stamps.runKey("probe"));
    bulk(search, "simple", 1, i -> word.replaceAll("\\d", " ") + " " + text("earlier", 0, true));
    Store index = index(search, "simple");
    StoredMarkers markers = new StoredMarkers(index, "probe", () -> 0);

    assertThat(index.count(word, since, Child.PATIENCE)).isOne();
    assertThat(markers.findNew(since, Child.PATIENCE)).isEmpty();
    bulk(search, "simple", 1, i -> text("probe", 0, true));
    assertThat(markers.findNew(since, Child.PATIENCE)).hasSize(1);
  }

  @Test
  void victoriaLogsIsReadInWindowsOfSingleNanosecondsAndWithinOne(@TempDir Path home)
      throws Exception {
    try (VictoriaLogs logs = VictoriaLogs.start(home)) {
      Instant second = since.truncatedTo(ChronoUnit.SECONDS);
      IntFunction<String> entry =
          i ->
              "{\"_time\":\"%s\",\"_msg\":\"%s\"}\n"
                  .formatted(second.plusNanos(Math.max(0, i - 400)), text("paged", i, false));
      logs.insert(IntStream.range(0, 1000).mapToObj(entry).collect(Collectors.joining()));
      logs.awaitEntries("*", 1000);
      SearchServer server = new SearchServer(URI.create(logs.url() + "/"), logs.port(), "", ACCESS);

      assertReadOnce(
          new VictoriaLogsStore(server, SearchSpec.getDefaultInstance(), 100), "paged", 1000);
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

  private static Store index(OpenSearch search, String name) throws IOException {
    ReaderContext context = ReaderContext.ofClient(FileSource.NONE, () -> 0, 1);
    return new ElasticsearchDescriptor()
        .open(search.url() + "/" + name, SearchSpec.getDefaultInstance(), context);
  }

  private static void bulk(OpenSearch search, String index, int count, IntFunction<String> text) {
    String documents =
        IntStream.range(0, count)
            .mapToObj(i -> "{\"index\":{}}\n{\"message\":\"" + text.apply(i) + "\"}\n")
            .collect(Collectors.joining());
    search.request("POST", "/" + index + "/_bulk?refresh=true&filter_path=errors", documents);
  }
}
