package io.loadctl.traffic.spec;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FeaturesTest {
  private final RunSpec.Builder spec = RunSpec.newBuilder();
  private final StreamSpec.Builder stream = spec.addStreamsBuilder();

  @Test
  void whatTheFirstReleaseCouldRunNeedsNothing() {
    spec.addVerify("fleet").addVerify("file:/var/log/messages").putSelect("zone", "eu");
    stream.getWireBuilder().addTargets("RELP+TLS://logs:2514").setConnections(4);
    stream.getContentBuilder().setFormat("gelf").setPattern("(uuid, \" \", pool(5, ipv4))");

    assertThat(Features.neededByCoordinator(spec.build())).isEmpty();
    assertThat(Features.neededBySinks(spec.build())).isEmpty();
  }

  @Test
  void fieldsSchemesFormatsAndFunctionsAreNamedInTheUsersWords() {
    stream.getWireBuilder().addTargets("otlp://collector:4317").setBatch(10);
    stream.getContentBuilder().setFormat("ecs").setPattern("(seq, stamp)");
    Set<String> needed = Features.neededByAgents(spec.build());

    assertThat(Features.lacking(needed, List.of()))
        .hasValue("--batch and --format ecs and the pattern function stamp and otlp targets");
    assertThat(Features.lacking(needed, Features.own())).isEmpty();
  }

  @Test
  void eachProcessIsAskedOnlyForItsOwnPart() {
    spec.addForbid("secret").setNoMarkerCheck(true).addVerify("kafka://broker:9092/logs");
    stream.getWireBuilder().setTargetWaitS(5);

    assertThat(Features.neededByAgents(spec.build()))
        .containsExactly("field:WireSpec.target_wait_s");
    assertThat(Features.neededBySinks(spec.build())).containsExactly("field:RunSpec.forbid");
    assertThat(Features.neededByCoordinator(spec.build()))
        .hasSize(4)
        .contains("verify:kafka")
        .isSubsetOf(Features.own());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a stamp of approval", "stamped", "(\"a \\\" stamp\")", "($stamp=uuid, $stamp)"})
  void textAndNamesThatLookLikeANewFunctionAreNone(String pattern) {
    stream.getContentBuilder().setPattern(pattern);

    assertThat(Features.neededByAgents(spec.build())).isEmpty();
  }
}
