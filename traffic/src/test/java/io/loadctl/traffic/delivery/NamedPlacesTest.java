package io.loadctl.traffic.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.Priority;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamedPlacesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "siem=file:siem.log | siem | file:siem.log",
        "eu-1 = fleet | eu-1 | fleet",
        "file:/logs/dt=2026/x.log | file:/logs/dt=2026/x.log | file:/logs/dt=2026/x.log",
        "a=file:dt=2026 | a | file:dt=2026",
        "tls://h:1?cert=c&key=k | tls://h:1?cert=c&key=k | tls://h:1?cert=c&key=k"
      })
  void onlyWhatStandsBeforeTheSchemeIsAName(String entry, String name, String where) {
    assertThat(NamedPlace.parse(entry)).isEqualTo(new NamedPlace(name, where, Expectation.ALL));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "siem=*.err | user.crit | user.warning",
        "siem = *.*;*.!=debug | mail.info | mail.debug",
        "siem=*.=info;auth,mail.none | user.info | mail.info",
        "file:/d=1/x=*.=err | kern.err | kern.crit"
      })
  void aSelectorMeansWhatItDoesInRsyslog(String expect, String selected, String other) {
    Expectation expectation =
        places("siem=fleet file:/d file:/d=1/x", expect).stream()
            .map(NamedPlace::expectation)
            .filter(each -> !each.isAll())
            .findFirst()
            .orElseThrow();

    assertThat(expectation.has(0, value(selected))).isTrue();
    assertThat(expectation.has(0, value(other))).isFalse();
    assertThat(expectation.has(0, -1)).as("a text without a priority").isFalse();
  }

  @Test
  void streamsAreSelectedByNameAndStarStarIsEverything() {
    List<NamedPlace> places = places("a=fleet b=file:b a=fleet", "a=stream:db & b=*.*");

    assertThat(places).hasSize(2);
    assertThat(places.get(0).expectation().has(1, -1)).isTrue();
    assertThat(places.get(0).expectation().has(0, -1)).isFalse();
    assertThat(places.get(1).expectation().isAll()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "siem=fleet | seim=*.err | did you mean siem?",
        "siem=fleet | *.err | write NAME=SELECTOR",
        "siem=fleet | *.=err | write NAME=SELECTOR",
        "siem=fleet | siem= | *.none is nothing",
        "siem=fleet | siem=err | not FACILITY.LEVEL",
        "siem=fleet | siem=stream:wbe | did you mean web?",
        "siem=fleet | siem=*.err & siem=auth.* | write one selector",
        "a=fleet a=file:x | a=*.err | two places are named a",
        "a=file:x b=file:x | a=*.err | under two names",
        "a,b=fleet | a=*.err | cannot name a place"
      })
  void saysHowToMendABadEntry(String verify, String expect, String advice) {
    assertThatThrownBy(() -> places(verify, expect))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }

  private static List<NamedPlace> places(String verify, String expect) {
    return NamedPlaces.of(
        RunSpec.newBuilder()
            .addStreams(StreamSpec.newBuilder().setName("web"))
            .addStreams(StreamSpec.newBuilder().setName("db"))
            .addAllVerify(List.of(verify.split(" ")))
            .addAllExpect(List.of(expect.split(" & ")))
            .build());
  }

  private static int value(String priority) {
    String[] names = priority.split("\\.");
    return new Priority(Facility.parse(names[0]), Level.parse(names[1])).value();
  }
}
