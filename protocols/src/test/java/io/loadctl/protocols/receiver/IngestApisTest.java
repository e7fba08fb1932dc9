package io.loadctl.protocols.receiver;

import static io.loadctl.testkit.SampleRequests.bytes;
import static io.loadctl.testkit.SampleRequests.join;
import static io.loadctl.testkit.SampleRequests.otlpOf;
import static io.loadctl.testkit.SampleRequests.protobufField;
import static io.loadctl.testkit.SampleRequests.string;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.loadctl.testkit.SampleRequests;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.ArrayValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.common.v1.KeyValueList;
import io.opentelemetry.proto.logs.v1.LogRecord;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xerial.snappy.Snappy;

/**
 * What each HTTP API finds in a body, and answers. In JSON, ' stands for " and ~ for a line feed.
 */
class IngestApisTest {
  private static final String PROTOBUF = "application/x-protobuf";

  private final HeardRecords heard = new HeardRecords();

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
          otlp+http # /v1/logs # {'resourceLogs':[{'scope_logs':[{'logRecords':[{'traceId':'5b8e','attributes':[{'key':'k','value':{'stringValue':'v'}}],'body':{'stringValue':'a\\tb'}},{'body':{'bytesValue':'aGk='}},{'body':{'kvlistValue':{'values':[{'value':{'arrayValue':{'values':[{'stringValue':'x'}]}}}]}}}]}]}]} # 200 {} # a\tb|v,;hi|;|x,
          otlp+http # /v1/logs # {'resourceLogs':[{'scopeLogs':[{'logRecords':[{},{ # 400 {'code':3 #
          otlp+http # /v1/traces # {} # 404 #
          hec+http # /services/collector/event/1.0 # {'time':'1.5','fields':{'k':['v']},'event':'a'}~ {'event':{'b':1}} # 200 {'text':'Success','code':0} # a|v,;{'b':1}|
          hec+http # /services/collector # [{'event':'a'},{'event':'b'}] # 200 # a|;b|
          hec+http # /services/collector # {'event':'a'}{'event':b}{'event':'c'} # 400 {'text':'Invalid data format','code':6,'invalid-event-number':1} # a|
          hec+http # /services/collector # {'fields':{'k':'v'}} # 400 {'text':'Event field is required','code':12,'invalid-event-number':0} #
          hec+http # /services/collector # {'event':''} # 400 {'text':'Event field cannot be blank','code':13 #
          hec+http # /services/collector # `` # 400 {'text':'No data','code':5} #
          hec+http # /services/collector/raw # a~~b # 200 # a;b
          hec+http # /services/collector/health # `` # 200 {'text':'HEC is healthy','code':17} #
          loki+http # /loki/api/v1/push # {'streams':[{'values':[['1','a'],['2','b',{'k':'v'}]],'stream':{'job':'j'}}]} # 204 # a|;b|v,
          loki+http # /loki/api/v1/push # {'streams':[{'values':[['1','a'],[2,'b']]}]} # 400 #
          http # / # [{'a':'\\n'}, 'b\\tc', 12] # 200 # {'a':'\\n'};b\tc|;12
          http # /logs # \uFEFF{~'a':1~}~{'b':2} # 200 # {~'a':1~};{'b':2}
          http # /logs # [1] a~[INFO] b~ # 200 # [1] a;[INFO] b
          http # /logs/_bulk # {'index':{}}~{'a':1}~{'delete':{'_id':'1'}}~~{'create':{'_index':'i'}}~{'b':2}~ # 200 {'took':0,'errors':false,'items':[{'index':{'_index':'logs','_id':'0','status':201,'result':'created'}},{'delete': # {'a':1};{'b':2}
          http # /_bulk # {'index':{}}~text~{'index':{}}~{}~ # 200 {'took':0,'errors':true,'items':[{'index':{'_index':'','_id':'0','status':400,'error':{'type':'document_parsing_exception' # {}
          http # /_bulk # {'index':{}}~{}~{'a':1}~{}~ # 400 {'error':{'type':'illegal_argument_exception' #
          http # /_bulk # {'index':{}}~{} # 400 #
          http # /logs/_doc # {'a':1} # 201 # {'a':1}
          http # /_index_template/logs # {'a':1} # 200 {'acknowledged':true} #
          """)
  void aJsonRequestIsAnsweredAsTheRealServerWould(
      String scheme, String path, String body, String answer, String records) throws IOException {
    assertThat(post(scheme, path, "application/json", bytes(json(body)))).startsWith(json(answer));
    assertThat(String.join(";", heard.all)).isEqualTo(records == null ? "" : json(records));
  }

  @Test
  void otlpBodiesOfEveryTypeAreWalked() throws IOException {
    KeyValue member = KeyValue.newBuilder().setKey("k").setValue(list(string("in"))).build();
    List<LogRecord> records =
        List.of(
            LogRecord.newBuilder()
                .setTimeUnixNano(1)
                .setSeverityText("INFO")
                .setBody(string("text"))
                .addAttributes(member)
                .build(),
            body(AnyValue.newBuilder().setBytesValue(ByteString.copyFromUtf8("raw")).build()),
            body(
                AnyValue.newBuilder()
                    .setKvlistValue(KeyValueList.newBuilder().addValues(member))
                    .build()),
            body(AnyValue.newBuilder().setDoubleValue(1).build()));

    assertThat(post("otlp+http", "/v1/logs", PROTOBUF, otlpOf(records).toByteArray()))
        .isEqualTo("200 ");
    assertThat(heard.all).containsExactly("text|in,", "raw|", "|in,", "|");
  }

  @Test
  void nothingCountsOfAnOtlpRequestThatIsCutOffOrTooDeep() throws IOException {
    AnyValue deep = string("x");
    for (int depth = 0; depth <= RequestRefusal.MAX_DEPTH; depth++) {
      deep = list(deep);
    }
    byte[] tooDeep = otlpOf(List.of(body(string("a")), body(deep))).toByteArray();
    byte[] whole = SampleRequests.otlp(List.of("a", "b")).toByteArray();

    assertThat(post("otlp+http", "/v1/logs", PROTOBUF, tooDeep)).contains("400", "64 levels");
    for (int size = 1; size < whole.length; size++) {
      assertThat(post("otlp+http", "/v1/logs", PROTOBUF, Arrays.copyOf(whole, size)))
          .startsWith("400");
    }
    assertThat(heard.all).isEmpty();
  }

  @Test
  void lokisProtobufIsInARawSnappyBlock() throws IOException {
    byte[] metadata = join(protobufField(1, bytes("k")), protobufField(2, bytes("v")));
    byte[] entry = join(protobufField(2, bytes("line")), protobufField(3, metadata));
    byte[] push = protobufField(1, join(protobufField(1, bytes("{}")), protobufField(2, entry)));

    assertThat(post("loki+http", "/loki/api/v1/push", PROTOBUF, Snappy.compress(push)))
        .startsWith("204");
    assertThat(post("loki+http", "/loki/api/v1/push", PROTOBUF, push)).startsWith("400");
    assertThat(heard.all).containsExactly("line|v,");
  }

  private static LogRecord body(AnyValue value) {
    return LogRecord.newBuilder().setBody(value).build();
  }

  private static AnyValue list(AnyValue element) {
    return AnyValue.newBuilder().setArrayValue(ArrayValue.newBuilder().addValues(element)).build();
  }

  private static String json(String text) {
    return text.replace('\'', '"').replace('~', '\n');
  }

  private String post(String scheme, String path, String type, byte[] content) throws IOException {
    BufferBudget budget = new BufferBudget(1 << 20);
    IngestApi api = ((Reception.HttpRequests) Receptions.of(scheme, budget)).api();
    IngestApi.Request request = new IngestApi.Request("POST", path, type, "");
    IngestApi.Answer answer;
    try (BoundedBytes body = new BoundedBytes(budget);
        PendingRecords records = new PendingRecords(budget)) {
      body.write(content);
      answer = api.take(request, body, records);
      records.deliver(heard);
    } catch (RequestRefusal refusal) {
      answer = api.refuse(request, refusal.status(), refusal.reason());
    }
    assertThat(budget.usedBytes()).isZero();
    return answer.status() + " " + new String(answer.body(), UTF_8);
  }
}
