package io.loadctl.acceptance.verify;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Compares a part of a report with figures written as {@code "received=5 lost=absent"}. */
final class Figures {
  private Figures() {}

  static void assertFigures(JsonNode part, String expected) {
    String actual =
        Arrays.stream(expected.split(" "))
            .map(figure -> figure.substring(0, figure.indexOf('=')))
            .map(name -> name + "=" + part.path(name).asText("absent"))
            .collect(Collectors.joining(" "));
    assertThat(actual).as("%s", part).isEqualTo(expected);
  }
}
