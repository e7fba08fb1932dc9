package io.loadctl.traffic.targets;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderSettingTest {
  @ParameterizedTest
  @ValueSource(strings = {"Authorization", "Cookie", "X-Api-Key", "X-Auth-Password"})
  void anObviousSecretIsRefusedAndNotRepeated(String name) {
    List<String> given = List.of(name + "=swordfish");

    assertThatThrownBy(
            () -> HeaderSetting.parseAll("--http-header", given, TargetCredentials.HTTP_PREFIX))
        .hasMessageContaining("the coordinators would store the value of " + name)
        .hasMessageNotContaining("swordfish");
  }
}
