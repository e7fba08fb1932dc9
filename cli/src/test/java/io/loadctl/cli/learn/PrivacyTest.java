package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.Samples.learn;
import static io.loadctl.cli.learn.Samples.messages;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PrivacyTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <38>Jan 31 08:00:00 zeus sshd[4711]: Accepted password for quentin from 10.9.8.7 port 22 | zeus 4711 quentin 10.9.8.7
          Jan 31 08:00:00 zeus sudo:  quentin : TTY=pts/0 ; PWD=/home/quentin ; USER=root | zeus quentin root
          <13>1 2026-01-31T08:00:00Z zeus app - - - zeus was told so | zeus
          10.9.8.7 - quentin [31/Jan/2026:08:00:00 +0000] "GET /a?token=swordfish&x=1 HTTP/1.1" 200 5 | quentin swordfish 10.9.8.7
          {"user":{"name":"Quentin Tarn"},"password":"letmein now","tags":1} | Quentin Tarn letmein
          {"users":["quentin","marisol"],"n":1} | quentin marisol
          mail went to quentin.tarn@acmewidgets.com via smtp | quentin tarn acmewidgets
          dialing zeus.acmewidgets.de:443 and https://hermes/x and apollo.prod.acme | zeus acmewidgets hermes apollo
          sent Authorization: Bearer swordfish today | swordfish
          saw AKIAXQWERTZ7EXAMPLE and ghp_kQzXwVbNmTrPlsDfGhJk and qU3x/Zr+TbWk-LpVn_Hy9AcDe== | AKIA kQzX TbWk LpVn
          link fe80::beef:cafe and 3c:22:fb:ab:cd:ef and 123e4567-e89b-12d3-a456-426614174000 | beef cafe 3c:22 e89b
          card 4111111111111111 of user quentin | 4111111111111111 quentin
          called +1-555-123-4567 and 987-65-4320 | -555- -123- 987- -65-
          Jan 31 08:00:00 zeus last message repeated 3 times | zeus
          <13>Jan 31 08:00:00 zeus CEF:0 with no tag | zeus
          2026-01-31T08:00:00+01:00 zeus -- MARK -- | zeus
          { "name" : "Quentin Tarn", "n" : 1 } | Quentin Tarn
          Parameters: {"name"=>"Quentin Tarn", "n"=>1} | Quentin Tarn
          {"name":"Quentin \\"Quill\\" Tarn","n":1} | Quentin Quill Tarn
          {"log":"{\\"body\\":\\"{\\\\\\"name\\\\\\":\\\\\\"Quentin\\\\\\"}\\"}"} | Quentin
          <Data Name="TargetUserName">quentin</Data><fullName>Marisol Tarn</fullName> | quentin Marisol Tarn
          opened C:\\Users\\quentin\\a.txt and C:\\\\Users\\\\marisol and D:\\users\\robertina | quentin marisol obertina
          greeted user ACME\\quentin and user 'Marisol Tarn' and user O'Flaherty | ACME quentin Marisol Tarn Flaherty
          user "quentin": password mismatch, and user 'marisol' : unknown | quentin marisol
          {"log":"user quentin\\npassword=swordfish"} | quentin swordfish
          visit of Quentin Tarn, who has diabetes | Quentin Tarn diabetes
          visit of Mark Page and Ilka Service | Mark Page Ilka Service
          {"diagnosis":"system failure","age":47,"n":1} | system failure 47
          {"patient":{"first":"page","room":412},"n":1} | page 412
          ran mysql -uroot -pSECRET and mysql -p default | root SECRET default
          the password is open the window | open window
          the password was changed to Tr0ub=dor today | Tr0ub dor
          the API key is default | default
          PASSWORD 'open window' | open window
          login password=ab;zork=ef&plugh next | zork plugh
          Cookie: theme=default; quentin=on | quentin default
          {"cookie":"theme=default; quentin=on"} | quentin default
          login by QUILL\\jokafor and QUILL\\backup and QUILL\\nancy | QUILL jokafor backup ancy
          opened postgres://backup:default@cloud-storage.com/x | backup default cloud storage
          sent c2VjcmV0MTI= and c2VjcmV0 | c2Vj
          {"users":{"quentin":{"n":1}},"seen":{"Marisol Tarn":1,"ilka@x.de":2}} | quentin Marisol Tarn ilka
          {"user":"quentin","quota":{"quentin":3}} | quentin
          {"n":{"a1B2c3D4e5F6":1,"u48151623":2}} | a1B2c3 48151623
          2026-01-31T08:00:00Z login quentin: hello | quentin
          said <quentin> hello | quentin
          record MRN-00942: closed | MRN 00942
          born 1961-04-02, or 2 December 1961, or 04/02/1961 | 1961 December
          <a xmlns="http://acmewidgets.com/ns"><user name="backup"/></a> | acmewidgets backup
          """)
  void personalValuesAreReplacedEvenWhereTheyNeverVary(String line, String planted)
      throws IOException {
    LearntScenario scenario = learn(100, i -> line);

    assertThat(scenario.yaml()).doesNotContain(planted.split(" "));
    assertThat(messages(scenario, 5))
        .allSatisfy(made -> assertThat(made).doesNotContain(planted.split(" ")))
        .allSatisfy(made -> assertThat(made.length()).isCloseTo(line.length(), within(3)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"name\":\"\",\"cache\":\"expired\"}",
        "{\"log\":\"{\\\"name\\\":\\\"quentin\\\",\\\"cache\\\":\\\"expired\\\"}\"}",
        "<name>quentin</name><cache>expired</cache>",
        "from <quentin@host.example> cache expired <b>",
        "user 'quentin' cache expired",
        "user=quentin cache expired",
        "password=x&cache=expired",
        "password reset cache expired",
        "the password is invalid because the cache expired",
        "Jan 31 08:00:00 zeus cache expired"
      })
  void theKnownWordsAfterAPersonalValueStay(String line) throws IOException {
    assertThat(messages(learn(100, i -> line), 1).get(0)).contains("cache", "expired");
  }

  @Test
  void unknownWordsAreReplacedAndListedWhetherTheyAreFixedVariableOrRare() throws IOException {
    LearntScenario scenario =
        learn(
            100,
            i ->
                i == 7
                    ? "Zebulon (the heir) failed!"
                    : "greeted " + (i % 2 == 0 ? "quentin" : "marisol") + " again");

    assertThat(scenario.yaml()).doesNotContain("Zebulon", "heir", "greeted", "quentin", "marisol");
    assertThat(scenario.pattern().words().remaining()).isEmpty();
    assertThat(scenario.pattern().words().replaced())
        .containsExactly("greeted", "quentin", "marisol", "Zebulon", "heir");
    assertThat(scenario.pattern().rareLines()).isEqualTo(1);
  }

  @Test
  void aRareKeyIsTakenForData() throws IOException {
    LearntScenario scenario =
        learn(100, i -> i == 7 ? "{\"kettle\":{\"quentin\":1}}" : "{\"kettle\":{}}");

    assertThat(scenario.pattern().words().remaining()).containsExactly("kettle");
    assertThat(scenario.yaml()).doesNotContain("quentin");
  }

  @Test
  void aTablesHeadingsSayWhichColumnsArePrivate() throws IOException {
    LearntScenario scenario =
        learn(50, i -> i == 0 ? "state;user;password" : "open;\"backup\";default");

    assertThat(scenario.yaml()).contains("open;").doesNotContain("backup", "default");
  }

  @Test
  void keptWordsStayInAnyPlaceAndLetterCase() throws IOException {
    KeptWords kept =
        new KeptWords(List.of("kettle", "größe", "zeus-7.acme.de", "10.9.8.7", "/brew/"));

    LearntScenario scenario =
        learn(
            kept, 50, i -> "Kettle Größe user=kettle zeus-7.acme.de 10.9.8.7 /brew/ zeus kettles");

    assertThat(messages(scenario, 1).get(0))
        .startsWith("Kettle Größe user=kettle zeus-7.acme.de 10.9.8.7 /brew/ ")
        .doesNotContain("zeus ", "kettles");
  }
}
