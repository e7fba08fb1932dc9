package io.loadctl.protocols.registry;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.TextFormat;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.spec.Regrouping;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegroupingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tcp://h       | hosts: 9                           | false
          otlp://h      | resources: "job=load"              | false
          otlp://h      | resources: "pod=uuid"              | true
          otlp+http://h | hosts: 9                           | true
          otlp://h      | priority: "user.*"                 | false
          loki+http://h | priority: "user.*"                 | true
          loki+http://h | hosts: 9 resources: "job=load"     | false
          forward://h   | hosts: 9                           | false
          forward://h   | tag: "pool(9, randword)"           | true
          """)
  void itOccursWhereWhatARequestNamesOnceVaries(String target, String content, boolean occurs)
      throws IOException {
    String spec = "streams { wire { targets: \"%s\" } content { %s } }".formatted(target, content);

    assertThat(Regrouping.occursIn(TextFormat.parse(spec, RunSpec.class))).isEqualTo(occurs);
  }
}
