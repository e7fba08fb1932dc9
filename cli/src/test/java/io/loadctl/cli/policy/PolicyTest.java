package io.loadctl.cli.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nothing here connects. Names under .invalid are reserved never to resolve (RFC 6761). */
class PolicyTest {
  @TempDir Path home;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          deny-target: 127.0.0.0/8                | tcp://localhost:514       | line 1: deny-target 127.0.0.0/8 forbids localhost (127.0.0.1) port 514
          deny-target: localhost                  | udp://127.0.0.1           | deny-target localhost forbids 127.0.0.1 port 514
          deny-target: 127.0.0.1                  | tcp://0.0.0.0             | forbids 0.0.0.0
          deny-target: 127.0.0.1                  | tcp://[::ffff:127.0.0.1]  | forbids
          deny-target: 127.0.0.1:514              | tcp://127.0.0.1:515       |
          deny-target: '*.prod.invalid'           | tcp://A.b.Prod.Invalid.   | deny-target *.prod.invalid forbids
          deny-target: '*.prod.invalid'           | tcp://127.0.0.1           |
          deny-target: gone.invalid               | tcp://127.0.0.1           | as gone.invalid cannot be resolved
          deny-target: 127.0.0.2                  | tcp://gone.invalid        | as gone.invalid cannot be resolved
          deny-target: 127.0.0.2                  | kafka://127.0.0.1:1,127.0.0.2:1/t | forbids 127.0.0.2
          allow-target: '*.lab.invalid:514'       | tcp://a.lab.invalid       |
          allow-target: '*.lab.invalid:514'       | tcp://a.lab.invalid:515   | allow-target does not list
          allow-target: '*.lab.invalid'           | tcp://notlab.invalid      | allow-target does not list
          allow-target: [127.0.0.0/8, /tmp/load]  | file:/tmp/load/a.log      |
          allow-target: [127.0.0.0/8, /tmp/load]  | file:/tmp/load/../a.log   | does not list
          allow-target: [127.0.0.0/8]             | stdout:                   | does not list stdout:
          allow-target: []                        | tcp://127.0.0.1           | does not list 127.0.0.1 port 514
          {allow-target: 127.0.0.0/8, deny-target: 127.0.0.9} | tcp://127.0.0.9 | deny-target 127.0.0.9
          max-rate: 1k                            | tcp://gone.invalid        |
          """)
  void aTargetIsJudgedByItsAddressAndAWildcardByItsName(String rules, String url, String refusal)
      throws IOException {
    Path file = write("etc/loadctl/policy.yaml", rules);

    if (refusal == null) {
      assertThat(read(Map.of()).refusal(to(url), 1)).isEmpty();
    } else {
      assertThat(read(Map.of()).refusal(to(url), 1).orElseThrow())
          .contains(file.toString(), refusal);
    }
  }

  @Test
  void allFilesApplyAndTheLowestRateWins() throws IOException {
    write("etc/loadctl/policy.yaml", "deny-target: 127.0.0.2\nmax-rate: 9k");
    write(
        ".config/loadctl/policy.yaml",
        "\uFEFF\r\nDeny-Target:\r\n  - 127.0.0.3\r\nMAX-RATE: 5k\r\n");
    Path named = write("mine.yaml", "allow-target: 127.0.0.0/29\nmax-rate: 1M");
    Policy policy = read(Map.of("LOADCTL_POLICY", named.toString()));

    assertThat(policy.refusal(to("tcp://127.0.0.1"), 5000)).isEmpty();
    for (String host : new String[] {"127.0.0.2", "127.0.0.3", "127.0.0.8"}) {
      assertThat(policy.refusal(to("tcp://" + host), 1)).isPresent();
    }
    assertThat(policy.refusal(to("tcp://127.0.0.1"), 5001).orElseThrow())
        .endsWith(
            ".config/loadctl/policy.yaml, line 4: max-rate is 5,000/s, and the run needs 5,001/s");
    assertThat(policy.refusal(to("tcp://127.0.0.1"), Double.POSITIVE_INFINITY).orElseThrow())
        .contains("the rate max");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          deny-targets: 127.0.0.1  | deny-target
          deny-target:             | a value is missing
          deny-target: 10.0.0.0/40 | line 1
          deny-target: 'prod*'     | *.example.com
          deny-target: ${PROD}     | reads no variables
          max-rate: max            | messages a second
          ``                       | it is empty
          """)
  void aPolicyThatCannotBeUnderstoodSendsNothing(String rules, String error) throws IOException {
    Path file = write("etc/loadctl/policy.yaml", rules);

    assertThatThrownBy(() -> read(Map.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(file.toString(), error);
  }

  @Test
  void aNamedPolicyThatIsMissingAndALinkToNothingSendNothing() throws IOException {
    assertThat(read(Map.of()).isEmpty()).isTrue();
    assertThatThrownBy(() -> read(Map.of("LOADCTL_POLICY", home + "/gone.yaml")))
        .hasMessageContaining("gone.yaml");

    Path folder = Files.createDirectories(home.resolve("etc/loadctl"));
    Files.createSymbolicLink(folder.resolve("policy.yaml"), home.resolve("gone.yaml"));
    assertThatThrownBy(() -> read(Map.of())).hasMessageContaining("policy.yaml");
  }

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(home.resolve(name).getParent());
    return Files.writeString(home.resolve(name), text);
  }

  private Policy read(Map<String, String> more) {
    Map<String, String> environment = new HashMap<>(more);
    environment.put("HOME", home.toString());
    return Policy.read(environment, home.resolve("etc"));
  }

  private static RunSpec to(String url) {
    RunSpec.Builder spec = RunSpec.newBuilder();
    spec.addStreamsBuilder().getWireBuilder().addTargets(url);
    return spec.build();
  }
}
