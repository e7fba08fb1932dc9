package io.loadctl.protocols.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.Target.HostPort;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          otlp://c                    | otlp://c:4317                                 | false
          OTLP+TLS://c:1/             | otlp+tls://c:1                                | true
          otlp+http://c               | otlp+http://c:4318/v1/logs                    | false
          otlp+https://c/insert/logs  | otlp+https://c:4318/insert/logs               | true
          hec+https://s/              | hec+https://s:8088/services/collector/event   | true
          loki+http://l?index=b           | loki+http://l:3100/loki/api/v1/push?index=b       | false
          forward://f                 | forward://f:24224                             | false
          beats+tls://[::1]           | beats+tls://[::1]:5044                        | true
          kafka://a,[::1]:9/my.logs-1 | kafka://a:9092,[::1]:9/my.logs-1              | false
          cri:/tmp/pods?pods=3        | cri:/tmp/pods?pods=3                          | false
          https://h?index=b               | https://h:443/?index=b                            | true
          tls://h                     | tls://h:6514                                  | true
          """)
  void aUrlGetsItsSchemesPortAndPath(String url, String full, boolean tls) {
    Target target = Target.parse(url);
    assertThat(target).hasToString(full).isEqualTo(Target.parse(full));
    assertThat(target.scheme().usesTls()).isEqualTo(tls);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          kafka://a:9092      | needs a topic
          kafka://a/one/two   | needs a topic
          kafka://a/..        | needs a topic
          kafka://a,/logs     | kafka://HOST:PORT[,HOST:PORT...]/TOPIC
          kafka://a,b:0/logs  | has port 0
          otlp://c/v1/logs    | write otlp://HOST:PORT
          tcp://a:1,b:2       | write tcp://HOST:PORT
          cri:?pods=3         | needs a path
          otpl://c            | otlp
          """)
  void aWrongUrlSaysHowToWriteIt(String url, String advice) {
    assertThatThrownBy(() -> Target.parse(url))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }

  @Test
  void kafkaHasBrokersAndATopic() {
    Target target = Target.parse("kafka+tls://a:1,b/logs");
    assertThat(target.hosts()).containsExactly(new HostPort("a", 1), new HostPort("b", 9092));
    assertThat(target.topic()).isEqualTo("logs");
  }

  @Test
  void aQuestionMarkBeginsAQueryExceptInTheNameOfAFile() {
    Target pods = Target.parse("cri:/tmp/pods?pods=3&cleanup=true");
    assertThat(pods.pathWithoutQuery()).isEqualTo("/tmp/pods");
    assertThat(pods.query()).containsExactly(entry("pods", "3"), entry("cleanup", "true"));
    Target file = Target.parse("file:/tmp/what?index=b");
    assertThat(file.pathWithoutQuery()).isEqualTo("/tmp/what?index=b");
    assertThat(file.query()).isEmpty();
  }
}
