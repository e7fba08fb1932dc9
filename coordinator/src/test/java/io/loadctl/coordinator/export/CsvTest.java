package io.loadctl.coordinator.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CsvTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      -1.5     | -1.5
      a,"b"    | "a,""b""\"
      =1+1     | '=1+1
      -1+1     | '-1+1
      ` @SUM`  | ' @SUM
      a;+1     | a;'+1
      """)
  void aCellIsQuotedWhereItMustBeAndIsNeverAFormula(String value, String written) {
    assertThat(Csv.of(List.of("t", value, "unknown"), List.of(Map.of("t", "0", value, value))))
        .isEqualTo("t," + written + ",unknown\n0," + written + ",\n");
  }
}
