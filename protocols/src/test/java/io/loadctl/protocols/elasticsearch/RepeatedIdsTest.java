package io.loadctl.protocols.elasticsearch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** In JSON, ' stands for " and ~ for a line feed. */
class RepeatedIdsTest {
  private final ElasticsearchApi api = new ElasticsearchApi();
  private final List<String> stored = new ArrayList<>();

  @Test
  void aSecondCreateOfAnIdInOneIndexGets409() throws IOException {
    assertThat(post("/a/_bulk", "{'create':{'_id':'x'}}~{'n':1}~")).contains("'errors':false");

    assertThat(post("/a/_bulk", "{'create':{'_id':'x'}}~{'n':2}~{'create':{'_id':'y'}}~{'n':3}~"))
        .contains("'errors':true")
        .contains("'_id':'x','status':409,'error':{'type':'version_conflict_engine_exception'")
        .contains("'_id':'y','status':201");
    assertThat(post("/a/_create/y", "{'n':4}")).startsWith("409");
    post("/_bulk", "{'create':{'_id':'x','_index':'b'}}~{'n':5}~");
    post("/a/_bulk", "{'delete':{'_id':'x'}}~{'create':{'_id':'x'}}~{'n':6}~");

    assertThat(stored).containsExactly("{'n':1}", "{'n':3}", "{'n':5}", "{'n':6}");
  }

  @Test
  void anIndexActionStoresOneCopyOnlyIfItHasAnId() throws IOException {
    String request = "{'index':{'_id':'x'}}~{'n':1}~{'index':{}}~{'n':2}~";
    post("/a/_bulk", request);

    assertThat(post("/a/_bulk", request))
        .contains("'errors':false", "'status':200,'result':'updated'");
    post("/a/_doc/x", "{'n':3}");

    assertThat(stored).containsExactly("{'n':1}", "{'n':2}", "{'n':2}", "{'n':3}");
  }

  @Test
  void theIdsOfARefusedRequestAreNotTaken() throws IOException {
    String item = "{'create':{'_id':'x'}}~{'n':1}~";

    assertThat(post("/a/_bulk", item + "{'unknown':{}}~{}~")).startsWith("400");
    assertThat(post("/a/_bulk", item)).contains("'status':201");
    assertThat(stored).hasSize(1);
  }

  @Test
  void halfATableOfTheNewestIdsIsAlwaysRememberedAndOldOnesAreForgotten() {
    RecentIds ids = new RecentIds(64);
    long[] hashes = new Random(1).longs(1000).toArray();

    for (int i = 0; i < hashes.length; i++) {
      assertThat(ids.add(hashes[i])).isTrue();
      assertThat(ids.add(hashes[Math.max(0, i - 31)])).isFalse();
    }
    assertThat(ids.add(hashes[hashes.length - 65])).isTrue();
  }

  private String post(String path, String json) throws IOException {
    BufferBudget budget = new BufferBudget(1 << 20);
    IngestApi.Request request = new IngestApi.Request("POST", path, "application/json", "");
    IngestApi.Answer answer;
    try (BoundedBytes body = new BoundedBytes(budget);
        PendingRecords records = new PendingRecords(budget)) {
      body.write(json.replace('\'', '"').replace('~', '\n').getBytes(UTF_8));
      answer = api.take(request, body, records);
      records.deliver((bytes, from, to) -> stored.add(text(Arrays.copyOfRange(bytes, from, to))));
    } catch (RequestRefusal refusal) {
      answer = api.refuse(request, refusal.status(), refusal.reason());
    }
    assertThat(budget.usedBytes()).isZero();
    return answer.status() + " " + text(answer.body());
  }

  private static String text(byte[] json) {
    return new String(json, UTF_8).replace('"', '\'');
  }
}
