package io.loadctl.traffic.preset;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.traffic.message.Traffic;
import java.io.IOException;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PresetTest {
  private static final Pattern ADDRESS = Pattern.compile("(?<![/\\d])\\d+(\\.\\d+){3}");
  private static final Pattern DOMAIN = Pattern.compile("\\w+\\.(com|net|org|io)\\b(?!\\.)");

  @ParameterizedTest
  @EnumSource(Preset.class)
  void aPresetLooksLikeItsKindOfLog(Preset preset) {
    Pattern shape =
        Pattern.compile(
            switch (preset) {
              case ACCESS_LOG ->
                  "[\\d.]+ - \\S+ \\[\\d\\d/\\w{3}/\\d{4}(:\\d\\d){3} [+-]\\d{4}] \"[A-Z]+ /\\S* HTTP/\\d\\.\\d\" \\d{3} \\d+ \"[^\"]+\" \"[^\"]+\"";
              case SSHD -> "(Accepted|Failed|Invalid|Received|Connection|pam_unix\\(sshd:).+";
              case FIREWALL ->
                  "\\[FW \\w+] IN=eth0 OUT= MAC=\\S{41} SRC=.+ PROTO=(TCP|UDP|ICMP) .+";
              case CEF -> "CEF:0(\\|[^|]+){5}\\|(\\d|10)\\|(\\w+=[^=]+)+";
              case JSON_APP -> "\\{.+}";
              case JAVA_STACKTRACE -> "(?s).+\\n[\\w.]+Exception: [a-z ]+(\\n\\tat \\S+\\)){5,}.*";
            });

    assertThat(texts(preset)).allMatch(shape.asMatchPredicate());
  }

  @ParameterizedTest
  @EnumSource(Preset.class)
  void aPresetNamesOnlyDocumentationAddressesAndDomains(Preset preset) {
    String all = String.join(" ", texts(preset));

    assertThat(ADDRESS.matcher(all).results().map(MatchResult::group))
        .allMatch(address -> address.matches("(192\\.0\\.2|198\\.51\\.100|203\\.0\\.113)\\.\\d+"));
    assertThat(DOMAIN.matcher(all).results().map(MatchResult::group))
        .allMatch(domain -> domain.startsWith("example."));
  }

  @Test
  void theApplicationLogIsValidJson() throws IOException {
    ObjectMapper json = new ObjectMapper();
    for (String text : texts(Preset.JSON_APP)) {
      assertThat(json.readTree(text).get("duration_ms").isNumber()).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource(Preset.class)
  void thePrintedPatternGivesTheSameMessages(Preset preset) {
    assertThat(Traffic.texts(preset.pattern(), 300)).isEqualTo(texts(preset));
  }

  private static List<String> texts(Preset preset) {
    return Traffic.of("preset", preset.label(), "format", "raw").first(300);
  }
}
