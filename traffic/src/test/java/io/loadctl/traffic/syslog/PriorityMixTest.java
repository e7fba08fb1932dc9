package io.loadctl.traffic.syslog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.traffic.input.BadInputException;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PriorityMixTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mail.crit                    | mail.emerg mail.alert mail.crit
          MAIL,News.=Info              | mail.info news.info
          mail.=info,news.=err         | mail.info news.err
          mail.=debug;mail.alert       | mail.emerg mail.alert mail.debug
          mail.*;mail.!notice          | mail.info mail.debug
          mail.crit;mail.!=alert;      | mail.emerg mail.crit
          mail,news.panic;mail.none    | news.emerg
          security.=error; 23.=4       | auth.err local7.warning
          """)
  void selectorsFollowRsyslogsRules(String selector, String expected) {
    assertThat(mix(selector).priorities())
        .map(Priority::toString)
        .containsExactly(expected.split(" "));
  }

  @Test
  void theStarIsAll24FacilitiesAndEachPairIsEquallyLikely() {
    assertThat(mix("*.*").priorities()).hasSize(192);
    assertThat(mix("*.info;mail.none;auth.err").weights())
        .hasSize(23 * 7)
        .containsOnly(BigInteger.ONE);
  }

  @Test
  void valuesAreThoseOfRfc5424() {
    assertThat(new Priority(Facility.parse("local4"), Level.parse("notice")).value())
        .isEqualTo(165);
    assertThat(Priority.of(34)).hasToString("auth.crit");
  }

  @Test
  void aWeightIsSplitAmongThePairsThatRemain() {
    List<BigInteger> weights = mix("mail.crit:60;news.=info:40%;mail.!=emerg").weights();
    BigInteger unit = weights.get(0).gcd(weights.get(2));

    assertThat(weights).map(weight -> weight.divide(unit).intValue()).containsExactly(3, 3, 4);
  }

  @Test
  void upToMasksTheLessSevereLevels() {
    assertThat(PriorityMix.parse("mail.*;mail.!crit", Level.WARNING).priorities())
        .map(Priority::toString)
        .containsExactly("mail.err", "mail.warning");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mail            | "mail" is not FACILITY.LEVEL
          .info           | ".info" is not FACILITY.LEVEL
          mial.info       | did you mean mail?
          mail.warming    | did you mean warning?
          24.info         | unknown facility "24"
          mail.!err       | selects nothing
          mark.*          | no message can carry it
          mail.info:x     | "x" is not a weight
          mail.info:0     | every weight is 0
          """)
  void aMistakeSaysWhatIsWrong(String selector, String error) {
    assertThatThrownBy(() -> mix(selector))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(error);
  }

  private static PriorityMix mix(String selector) {
    return PriorityMix.parse(selector, Level.DEBUG);
  }
}
