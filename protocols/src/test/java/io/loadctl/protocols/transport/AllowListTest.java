package io.loadctl.protocols.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.loadctl.traffic.input.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AllowListTest {
  @ParameterizedTest
  @CsvSource({
    "192.0.2.0/25, 192.0.2.127, 514, true",
    "192.0.2.0/25, 192.0.2.128, 514, false",
    "192.0.2.0/24:514, 192.0.2.9, 514, true",
    "192.0.2.0/24:514, 192.0.2.9, 515, false",
    "192.0.2.9, 192.0.2.9, 1, true",
    "192.0.2.9, 192.0.2.8, 1, false",
    "0.0.0.0/0, 203.0.113.1, 1, true",
    "0.0.0.0/0, 2001:db8::1, 1, false",
    "::/0, ::ffff:192.0.2.1, 1, false",
    "2001:db8::/48, 2001:db8::1, 1, true",
    "2001:db8::/48, 2001:db8:1::1, 1, false",
    "[2001:db8::/48]:514, 2001:db8::1, 514, true",
    "[2001:db8::1]:514, 2001:db8::1, 515, false",
    "localhost:514, 127.0.0.1, 514, true",
    "127.0.0.1, localhost, 514, true",
    "192.0.2.0/24, localhost, 514, false",
    "/dev/log, 127.0.0.1, 514, false"
  })
  void theResolvedAddressDecides(String rule, String host, int port, boolean allowed) {
    Throwable refusal = catchThrowable(() -> AllowList.parse(List.of(rule)).resolve(host, port));

    assertThat(refusal == null).isEqualTo(allowed);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "10.0.0.0/33",
        "10.0.0",
        "logs/8",
        "logs:0",
        "logs:70000",
        "tcp://logs:514",
        "file:relative",
        ":::"
      })
  void aRuleThatMeansNothingIsBadInput(String rule) {
    assertThatThrownBy(() -> AllowList.parse(List.of(rule)))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("--allow-target: ");
  }

  @Test
  void withoutRulesAnyAddressIsAllowedAndNothingLocal(@TempDir Path folder) throws Exception {
    AllowList list = AllowList.parse(List.of());

    assertThat(list.resolve("192.0.2.1", 514)).hasSize(1);
    assertThatThrownBy(() -> list.check(folder.resolve("out.log")))
        .hasMessageContaining("does not list");
    assertThatThrownBy(list::checkOutput).hasMessageContaining("does not list stdout:");
  }

  @Test
  void neitherDotsNorLinksLeadOutOfAListedFolder(@TempDir Path root) throws Exception {
    Path listed = Files.createDirectory(root.resolve("logs"));
    Files.createSymbolicLink(listed.resolve("up"), root);
    Files.createSymbolicLink(listed.resolve("dangling"), root.resolve("new"));
    AllowList list = AllowList.parse(List.of("file:" + listed));

    assertThat(list.check(listed.resolve("new/out.log")))
        .isEqualTo(listed.toRealPath().resolve("new/out.log"));
    for (String way :
        List.of("../out", "up/out", "dangling", "new/../../out", "new/../up/out", "../logs2/out")) {
      assertThat(catchThrowable(() -> list.check(listed.resolve(way)))).as(way).isNotNull();
    }
  }
}
