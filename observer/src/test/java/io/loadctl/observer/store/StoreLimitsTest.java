package io.loadctl.observer.store;

import static io.loadctl.observer.places.PlaceReaderContract.text;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.observer.places.PlaceReaders;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.Store;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.OpenSearch;
import io.loadctl.testkit.Slow;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A real OpenSearch at the limits of one request. */
@Slow
class StoreLimitsTest {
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

  private void assertReadOnce(Store store, String runId, int count) throws Exception {
    List<String> texts = new ArrayList<>();
    String word = Stamps.loadWord(Stamps.runKey(runId));
    store.scan(word, since, Child.PATIENCE, hit -> texts.add(hit.text()));
    assertThat(List.of(texts.size(), new HashSet<>(texts).size())).containsOnly(count);
  }

  private static Store index(OpenSearch search, String name) throws IOException {
    ReaderContext context = ReaderContext.ofClient(FileSource.NONE, () -> 0, 1);
    return new PlaceReaders(context)
        .openStore(Place.parse(search.url() + "/" + name), SearchSpec.getDefaultInstance());
  }

  private static void bulk(OpenSearch search, String index, int count, IntFunction<String> text) {
    String documents =
        IntStream.range(0, count)
            .mapToObj(i -> "{\"index\":{}}\n{\"message\":\"" + text.apply(i) + "\"}\n")
            .collect(Collectors.joining());
    search.request("POST", "/" + index + "/_bulk?refresh=true&filter_path=errors", documents);
  }
}
