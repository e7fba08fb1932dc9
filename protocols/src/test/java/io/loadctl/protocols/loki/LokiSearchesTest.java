package io.loadctl.protocols.loki;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.LokiStandIn;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LokiSearchesTest {
  @Test
  void theQueriesCoverBothDefaultSelectors() throws IOException, InterruptedException {
    Instant now = Instant.now();
    try (LokiStandIn loki = new LokiStandIn(5000)) {
      for (int i = 0; i < 150; i++) {
        Map<String, String> labels =
            i % 2 == 0 ? Map.of("job", "loadctl") : Map.of("service_name", "app");
        loki.add(labels, now.minusSeconds(i), "word n" + i + ";");
      }
      ObserveOrder.Builder order = ObserveOrder.newBuilder();
      order.getSearchBuilder().addHeaders("X-Scope-OrgID=" + LokiStandIn.TENANT);
      ReaderContext context =
          new ReaderContext(Map.of(), AllowList.EVERYTHING, FileSource.NONE, () -> 0, 1);
      Searches searches = new LokiDescriptor().openSearches(loki.url(), order.build(), context);

      assertThat(searches.find("n7;", now, Child.PATIENCE))
          .map(Store.Hit::text)
          .containsExactly("word n7;");
      assertThat(searches.newest("word", 3, now, Child.PATIENCE))
          .map(Store.Hit::text)
          .containsExactly("word n0;", "word n1;", "word n2;");
      assertThat(searches.countByTime("word", Duration.ofSeconds(10), now, Child.PATIENCE))
          .isEqualTo(150);
    }
  }
}
