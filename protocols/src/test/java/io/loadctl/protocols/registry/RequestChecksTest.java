package io.loadctl.protocols.registry;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.StreamSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestChecksTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tcp://h             | batch       | 5                         | it needs an HTTP
          otlp://h            | batch       | 100001                    | the limit is 100,000
          otlp://h            | linger      | 0s                        | accepted
          otlp://h            | linger      | 1m                        | from 0s to 30s
          hec+http://h        | compression | zstd                      | has only none, gzip
          otlp://h            | acks        | 1                         | Kafka or Forward
          otlp://h            | auth-env    | LOADCTL_TOKEN             | begins with LOADCTL_AUTH_
          beats://h           | auth-env    | LOADCTL_AUTH_A            | Beats has no login
          otlp://h            | stderr      | true                      | loadctl preview
          kafka://h/t         | connections | 257                       | the limit is 256
          forward://h         | http-header | a=b                       | it needs an HTTP
          http://h            | http-header | Content-Type=text/csv     | accepted
          http://h            | http-header | Content-Length=1          | decides Content-Length
          http://h            | http-header | X-A=env:LOADCTL_TOKEN     | begins with LOADCTL_HTTP_
          tcp://h             | resource    | a=b                       | it needs an OTLP
          tcp://h             | attribute   | a=b                       | use --sd
          http://h            | attribute   | a=b                       | accepted
          otlp://h            | attribute   | nameless                  | is not NAME=PATTERN
          hec+http://h        | resource    | sorce=a                   | source
          loki+http://h       | resource    | k8s.pod=a                 | Loki takes no name
          victorialogs+http://h | count     | 1                         | only for --verify
          """)
  void aSettingIsRefusedWhereItCannotBeFollowed(
      String target, String flag, String value, String words) {
    assertThat(Flags.refusal("target", target, flag, value)).contains(words);
  }

  @ParameterizedTest
  @CsvSource({
    "Authorization=Bearer s3cret",
    "cookie=s3cret",
    "X-Api-Key=s3cret",
    "X-SF-Token=s3cret",
    "Authorization: Bearer s3cret",
    "'X-A=s3cret\r\nX-B: b'"
  })
  void aPlainSecretOrALineEndIsRefusedWithoutBeingShown(String header) {
    assertThat(Flags.refusal("target", "http://h", "http-header", header))
        .startsWith("--http-header")
        .doesNotContain("s3cret");
  }

  @Test
  void aProtocolWithFieldsOfItsOwnTakesRawTextEvenWithHeaderFlags() {
    StreamSpec stream = Flags.resolve("target", "otlp://h", "tag", "t").getStreams(0);

    assertThat(stream.getContent().getFormat()).isEqualTo("raw");
  }
}
