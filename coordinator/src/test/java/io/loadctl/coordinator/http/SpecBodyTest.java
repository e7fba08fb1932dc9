package io.loadctl.coordinator.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpecBodyTest {
  @Test
  void valuesMayBeTextNumbersSwitchesListsAndLabels() throws IOException {
    RunSpec spec =
        read(
            "{'agents': 4, 'rate': 2e7, 'mark': true, 'targets': ['tcp://a:1', 'tcp://b:1'], 'select': {'zone': 'a'}}");

    assertThat(spec.getAgents()).isEqualTo(4);
    assertThat(spec.getSelectMap()).isEqualTo(Map.of("zone", "a"));
    assertThat(spec.getStreams(0).getLoad().getRate()).isEqualTo("20000000");
    assertThat(spec.getStreams(0).getContent().getMark()).isTrue();
    assertThat(spec.getStreams(0).getWire().getTargetsList())
        .containsExactly("tcp://a:1", "tcp://b:1");
  }

  @Test
  void streamsInheritWhatTheyDoNotSet() throws IOException {
    RunSpec spec =
        read("{'rate': '5', 'streams': [{'name': 'web'}, {'name': 'auth', 'rate': '7'}]}");

    assertThat(spec.getStreamsList())
        .map(stream -> stream.getName() + "=" + stream.getLoad().getRate())
        .containsExactly("web=5", "auth=7");
  }

  @Test
  void theFormsOfAScenarioFileAreAccepted() throws IOException {
    RunSpec spec =
        read(
            "{'version': 1, 'x-note': [], 'sink-fault': [{'1s..2s': 'refuse'}], 'Streams': {'web': {'sd': {'a@1.b': 'seq'}}}}");

    assertThat(spec.getSinkFaultsList()).containsExactly("1s..2s: refuse");
    assertThat(spec.getStreams(0).getName()).isEqualTo("web");
    assertThat(spec.getStreams(0).getContent().getStructuredDataList())
        .containsExactly("a@1.b=seq");
    assertThat(read("{'streams': [{'rate': 1}]}").getStreams(0).getName()).isEqualTo("stream-1");
  }

  @Test
  void aVariableStaysText() throws IOException {
    assertThat(read("{'name': '${PATH}'}").getName()).isEqualTo("${PATH}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'rat': 5}|did you mean rate?",
        "{'rate': [1, 2]}|--rate: expected text",
        "{'rate': null}|--rate: expected text",
        "{'replay': 'app.log'}|files cannot be given here",
        "{'shape-file': 'day.csv'}|files cannot be given here",
        "{'streams': [{'tls-key': '/etc/key'}]}|files cannot be given here",
        "{'streams': 1}|streams: expected an object",
        "{'streams': [{'name': 'a'}, {'name': 'a'}]}|streams, item 2: two streams are named",
        "{'streams': [{'name': 'a', 'seed': 1}]}|streams, item 1: seed holds for the whole run",
        "{'version': 2}|upgrade loadctl"
      })
  void aMistakeIsNamed(String json, String message) {
    assertThatThrownBy(() -> read(json))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private static RunSpec read(String json) throws IOException {
    return SpecBody.read((ObjectNode) new ObjectMapper().readTree(json.replace('\'', '"')));
  }
}
