package io.loadctl.acceptance.learn;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each kind of name and secret is planted in each place of each format. */
class PlantedSecretsTest {
  /** In these, N is a name, n one in lower case, S a random secret and D a row of digits. */
  private static final List<String> TEXTS =
      List.of(
          "N N has n",
          "mysql -pS",
          "the password is n=S!n",
          "Cookie: n=S; n=S",
          "QUILL\\n",
          "n.n@n.com",
          "\"N\" <n> é N",
          "https://n:S@n.io/n",
          "D-D S==");

  private static final List<String> WORDS = List.of("n", "N", "S", "nD", "n-n", "n.n", "N_N", "D");
  private static final Pattern PART = Pattern.compile("(?<![a-oq-zA-Z])[NnSD](?![a-z])|(?<=n)D");
  private static final int RECORDS = 60;

  private final Random random = new Random(28);
  private final Set<String> planted = new HashSet<>();

  @ParameterizedTest
  @EnumSource(SampleFormat.class)
  void nothingThatWasPlantedComesOut(SampleFormat format, @TempDir Path folder) throws IOException {
    for (int round = 0; round < TEXTS.size(); round++) {
      int turn = round;
      Map<List<Integer>, String> values = new HashMap<>();
      planted.clear();
      List<String> sample =
          format.records(
              RECORDS,
              random,
              (record, place, anyText) -> {
                List<String> kinds = anyText ? TEXTS : WORDS;
                // A place's value never varies, or is one of a few, or is always new.
                int which = List.of(0, 0, record % 5, record).get((place + turn / 2) % 4);
                return values.computeIfAbsent(
                    List.of(place, which),
                    unused -> plant(kinds.get((place + turn) % kinds.size())));
              });

      LearntTraffic learnt = LearntTraffic.of(sample, folder);

      String out = (learnt.scenario() + learnt.messages(RECORDS)).toLowerCase(Locale.ROOT);
      assertThat(planted).isNotEmpty().allMatch(String.join("\n", sample)::contains);
      assertThat(planted)
          .filteredOn(secret -> out.contains(secret.toLowerCase(Locale.ROOT)))
          .as("%s%n%s", sample.get(0), learnt.scenario())
          .isEmpty();
    }
  }

  private String plant(String kind) {
    return PART.matcher(kind).replaceAll(part -> Matcher.quoteReplacement(secret(part.group())));
  }

  private String secret(String kind) {
    String name =
        draw("cfghjw", 1)
            + draw("aeiou", 1)
            + draw("lnrst", 2)
            + draw("aeiou", 1)
            + draw("kmvz", 2);
    String secret =
        switch (kind) {
          case "n" -> name;
          case "N" -> name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1);
          case "D" -> draw("123456789", 8 + random.nextInt(9));
          default ->
              draw(
                  "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789",
                  7 + random.nextInt(24));
        };
    planted.add(secret);
    return secret;
  }

  private String draw(String alphabet, int count) {
    return random
        .ints(count, 0, alphabet.length())
        .mapToObj(at -> alphabet.substring(at, at + 1))
        .collect(Collectors.joining());
  }
}
