package io.loadctl.coordinator.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.traffic.input.BadInputException;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTest {
  // Reserved for documentation, and never bound.
  private static final InetSocketAddress EXPOSED = new InetSocketAddress("192.0.2.1", 7000);

  @Test
  void anAddressBeyondLoopbackNeedsBothTokensAndTlsOrTheOwnersWord() {
    assertThatThrownBy(() -> Access.local().checkListen("--http", EXPOSED))
        .hasMessageContainingAll("--http", "--insecure");
    assertThatThrownBy(() -> Access.local().server(new InetSocketAddress(7000)))
        .isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> new Access("op", null, null, false).server(EXPOSED))
        .hasMessageContaining("loadctl credentials");
    assertThatThrownBy(() -> new Access("op", "ag", null, false).server(EXPOSED))
        .hasMessageContaining("in clear text");

    for (Access access :
        List.of(new Access("op", "ag", null, true), new Access(null, null, null, true))) {
      access.checkListen("--listen", EXPOSED);
      assertThat(access.warnings(EXPOSED)).hasSize(1);
    }
    assertThat(new Access("op", "ag", null, false).warnings(new InetSocketAddress("::1", 7000)))
        .isEmpty();
  }

  @Test
  void noChoiceOfTokensLetsAnAgentStartRuns() {
    assertThatThrownBy(() -> new Access(null, "ag", null, true))
        .hasMessageContaining("any agent could start runs");
    assertThatThrownBy(() -> new Access("same", "same", null, true))
        .hasMessageContaining("any agent could start runs");
  }

  @ParameterizedTest
  @CsvSource({
    "Bearer op, true",
    "bearer op, true",
    "Bearer ag, false",
    "Bearer o, false",
    "Bearer opx, false",
    "Bearer OP, false",
    "op, false",
    "'', false",
    ", false"
  })
  void onlyTheWholeTokenOfTheRoleAdmits(String header, boolean admitted) {
    assertThat(new Access("op", "ag", null, false).admits(Role.OPERATOR, header))
        .isEqualTo(admitted);
  }

  @Test
  void aSharedSecretNeedsBothTokensAndServesOnePurpose() {
    String secret = new Access("op", "ag", null, false).sharedSecret("relay");

    assertThat(secret)
        .isEqualTo(new Access("op", "ag", null, true).sharedSecret("relay"))
        .isNotIn(
            new Access("op", "ag", null, false).sharedSecret("name"),
            new Access("op", "other", null, false).sharedSecret("relay"),
            new Access("other", "ag", null, false).sharedSecret("relay"),
            Access.local().sharedSecret("relay"));
  }

  @Test
  void aClaimedNameCannotPassForAProvenOne() {
    assertThat(Access.caller("ann [CN=root]\n")).isEqualTo("ann (CN=root)");
    assertThat(Access.caller("")).isEqualTo("operator");
  }
}
