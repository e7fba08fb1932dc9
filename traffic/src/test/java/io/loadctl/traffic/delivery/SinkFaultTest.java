package io.loadctl.traffic.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SinkFaultTest {
  @Test
  void faultsAreReadInAnyOrderSpacingAndLetterCase() {
    List<String> entries =
        List.of("25s .. 30s : Slow( 1MB/s )", "1.5s..25s:REFUSE", "0..1.5s: status(429)");

    assertThat(SinkFault.parseAll(entries))
        .map(fault -> fault.from().toMillis() + " " + fault.until().toMillis() + " " + fault.kind())
        .containsExactly("0 1500 status(429)", "1500 25000 refuse", "25000 30000 slow(1MB/s)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "refuse | write it like '10s..25s: refuse'",
        "5s..5s: stall | must end after it begins",
        "1s..2s: crash | refuse, reset, stall, slow(RATE) or status(CODE)",
        "1s..2s: slow(0) | use stall",
        "1s..2s: slow(max) | a rate above 0",
        "1s..2s: status(200) | from 400 to 599",
        "1s..11s: reset | overlap"
      })
  void aMalformedFaultIsExplained(String entry, String explanation) {
    assertThatThrownBy(() -> SinkFault.parseAll(List.of(entry, "10s..20s: stall")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("--sink-fault", explanation);
  }

  @Test
  void aFaultNeedsASink() {
    RunSpec.Builder spec = RunSpec.newBuilder().addSinkFaults("1s..2s: reset").addVerify("file:x");

    assertThatThrownBy(() -> SinkFault.check(spec)).hasMessageContaining("needs a sink");
    SinkFault.check(spec.addVerify("fleet"));
  }
}
