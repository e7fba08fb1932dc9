package io.loadctl.protocols.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.registry.Flags;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.StoredObjects;
import io.loadctl.protocols.store.StoredObjects.Entry;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Pki;
import io.loadctl.protocols.transport.http.ScriptedHttpServer;
import io.loadctl.protocols.transport.http.ScriptedHttpServer.Reply;
import io.loadctl.testkit.Certificates;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keys, guards and broken answers, against stand-ins for S3 and STS. */
class S3ObjectsTest {
  private static final Instant NOW = Instant.parse("2026-09-10T12:00:00Z");
  private static final String ROLE = "arn:aws:iam::123456789012:role/reader";

  private final ScriptedHttpServer s3 = new ScriptedHttpServer(request -> listing(""));
  private final ScriptedHttpServer sts = new ScriptedHttpServer(S3ObjectsTest::assume);
  private final Map<String, String> environment = new HashMap<>();
  private final Path home;
  private AllowList allowed = AllowList.EVERYTHING;

  S3ObjectsTest(@TempDir Path home) {
    this.home = home;
    environment.put("HOME", home.toString());
    environment.put("AWS_EC2_METADATA_DISABLED", "true");
    environment.put("AWS_ENDPOINT_URL", s3.url("http"));
    environment.put("AWS_ENDPOINT_URL_STS", sts.url("http"));
  }

  @AfterEach
  void stopServers() {
    s3.close();
    sts.close();
  }

  private static Reply listing(String contents) {
    return Reply.of(
        200,
        "application/xml",
        "<ListBucketResult><IsTruncated>false</IsTruncated>" + contents + "</ListBucketResult>");
  }

  private static String object(String key, String tag, Duration age) {
    return "<Contents><Key>%s</Key><ETag>%s</ETag><Size>1</Size><LastModified>%s</LastModified></Contents>"
        .formatted(key, tag, NOW.minus(age));
  }

  private static Reply assume(ScriptedHttpServer.Posted request) {
    String action = new String(request.body(), UTF_8).replaceFirst("Action=(\\w+).*", "$1");
    return Reply.of(
        200,
        "text/xml",
        """
        <%1$sResponse><%1$sResult><Credentials><AccessKeyId>of-%1$s</AccessKeyId>
        <SecretAccessKey>s</SecretAccessKey><SessionToken>t</SessionToken><Expiration>%2$s</Expiration>
        </Credentials></%1$sResult></%1$sResponse>"""
            .formatted(action, Instant.now().plusSeconds(3600)));
  }

  private void setKeys() {
    environment.putAll(Map.of("AWS_ACCESS_KEY_ID", "of-variables", "AWS_SECRET_ACCESS_KEY", "s"));
  }

  private void setWebIdentity() throws IOException {
    environment.put("AWS_ROLE_ARN", ROLE);
    environment.put(
        "AWS_WEB_IDENTITY_TOKEN_FILE",
        Files.writeString(home.resolve("token"), "the-token").toString());
  }

  private void setProfile(String name) throws IOException {
    Files.writeString(
        Files.createDirectories(home.resolve(".aws")).resolve("config"),
        """
        [default]
        aws_access_key_id = of-default
        aws_secret_access_key = s
        region = eu-north-1
        [profile process]
        credential_process = echo '{"Version":1,"AccessKeyId":"of-process","SecretAccessKey":"s"}'
        [profile role]
        role_arn = %1$s
        source_profile = default
        [profile circle]
        role_arn = %1$s
        source_profile = round
        [profile round]
        role_arn = %1$s
        source_profile = circle
        [profile sso]
        sso_account_id = 1
        """
            .formatted(ROLE));
    environment.put("AWS_PROFILE", name);
  }

  private StoredObjects open() throws IOException {
    return new S3Descriptor()
        .open(
            "s3://logs/",
            SearchSpec.getDefaultInstance(),
            new ReaderContext(environment, allowed, FileSource.NONE, () -> 0, 1));
  }

  private List<String> list() throws IOException {
    List<String> names = new ArrayList<>();
    try (StoredObjects objects = open()) {
      objects.list(NOW, NOW, entry -> names.add(entry.name()));
    }
    return names;
  }

  private String signature() {
    return s3.requests().get(0).headers().getFirst("Authorization");
  }

  private static AllowList only(ScriptedHttpServer server) {
    return AllowList.parse(List.of(server.url("").substring("://".length())));
  }

  @Test
  void keysInVariablesComeBeforeThoseOfAProfile() throws IOException {
    setProfile("default");
    setKeys();
    list();
    assertThat(signature()).contains("Credential=of-variables/", "/eu-north-1/s3/");
  }

  @ParameterizedTest
  @CsvSource({"'', of-default", "process, of-process", "role, of-AssumeRole"})
  void aProfileGivesKeys(String profile, String key) throws IOException {
    setProfile(profile);
    list();
    assertThat(signature()).contains("Credential=" + key + "/");
  }

  @ParameterizedTest
  @CsvSource({
    "absent, no profile absent",
    "circle, no source_profile with keys",
    "sso, export-credentials"
  })
  void aProfileThatGivesNoKeysSaysWhy(String profile, String problem) throws IOException {
    setProfile(profile);
    assertThatThrownBy(this::list).hasMessageContaining(problem);
  }

  @Test
  void aWebIdentityIsExchangedForKeys() throws IOException {
    setWebIdentity();
    list();
    assertThat(sts.requests().get(0).body()).asString(UTF_8).contains("WebIdentityToken=the-token");
    assertThat(signature()).contains("Credential=of-AssumeRoleWithWebIdentity/");

    Files.delete(home.resolve("token"));
    assertThatThrownBy(this::list).hasMessageEndingWith("token is missing or not readable");
  }

  @Test
  void aServerThatIsNotListedIsNotAsked() throws IOException {
    allowed = only(s3);
    setProfile("role");
    assertThatThrownBy(this::list).hasMessageStartingWith("--allow-target does not list");
    setWebIdentity();
    assertThatThrownBy(this::list).hasMessageStartingWith("--allow-target does not list");
    allowed = only(sts);
    setKeys();
    assertThatThrownBy(this::list).hasMessageStartingWith("--allow-target does not list");
    allowed = AllowList.NETWORK;
    assertThatThrownBy(this::list)
        .hasMessageContaining("only to servers that --allow-target lists");

    assertThat(sts.requests()).isEmpty();
    assertThat(s3.requests()).isEmpty();
  }

  @Test
  void aServerMustHaveATrustedCertificateForItsOwnName() throws Exception {
    Certificates authority = Certificates.in(home);
    HttpsServer server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.setHttpsConfigurator(
        new HttpsConfigurator(Pki.serverContext(authority, authority.wrongName())));
    server.start();
    setKeys();
    environment.put("AWS_ENDPOINT_URL", "https://127.0.0.1:" + server.getAddress().getPort());
    try {
      assertThatThrownBy(this::list).hasMessageContaining("which this system does not trust");
      environment.put("AWS_CA_BUNDLE", authority.ca().toString());
      assertThatThrownBy(this::list).hasMessageContaining("not for 127.0.0.1");
    } finally {
      server.stop(0);
    }
  }

  @Test
  void aRedirectIsNotFollowed() {
    setKeys();
    s3.answerNext(new Reply(302, Map.of("Location", sts.url("http") + "/logs"), new byte[0]));
    assertThatThrownBy(this::list).hasMessage("the S3 server answered HTTP 302");
    assertThat(sts.requests()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"<html/>", "<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>"})
  void whatIsNoWholeListingIsNoEmptyBucket(String answer) {
    setKeys();
    s3.answerNext(Reply.of(200, "application/xml", answer));
    assertThatThrownBy(this::list).hasMessageContaining("no whole listing");
  }

  @Test
  void objectsFromBeforeTheRunAreLeftOutUnlessTheirUploadMayHaveLasted() throws IOException {
    setKeys();
    s3.answerNext(
        listing(
            object("new", "a", Duration.ofMinutes(20))
                + object("old", "b", Duration.ofHours(2))
                + object("in-parts", "c-12", Duration.ofHours(2))
                + object("old-in-parts", "d-12", Duration.ofDays(8))));
    assertThat(list()).containsExactly("new", "in-parts");
  }

  @Test
  void aDownloadThatBreaksGoesOnWhereItWasAndNeverEndsEarly() throws IOException {
    setKeys();
    for (String part : List.of("first ", "second", "only", "", "")) {
      s3.answerNext(new Reply(206, Map.of("Content-Range", "bytes */12"), part.getBytes(UTF_8)));
    }
    Entry entry = new Entry("a.log", "\"v1\"", 12);
    try (StoredObjects objects = open();
        InputStream whole = objects.read(entry)) {
      assertThat(whole).hasContent("first second");
      assertThat(s3.requests().get(1).headers())
          .containsEntry("Range", List.of("bytes=6-"))
          .containsEntry("If-match", List.of("\"v1\""));
      assertThatThrownBy(objects.read(entry)::readAllBytes)
          .hasMessage("the download broke off after 4 of 12 bytes");
    }
  }

  @Test
  void aServerThatUnpacksAnObjectIsReadToTheEndAndNeverFromTheStartAgain() throws IOException {
    setKeys();
    for (String text : List.of("longer than listed", "cut", "cut and the rest")) {
      s3.answerNext(Reply.of(200, "text/plain", text));
    }
    Entry entry = new Entry("a.gz", "v1", 5);
    try (StoredObjects objects = open();
        InputStream unpacked = objects.read(entry)) {
      assertThat(unpacked.readNBytes(6)).hasSize(6);
      assertThat(unpacked).hasContent(" than listed");
      assertThatThrownBy(objects.read(entry)::readAllBytes).hasMessageEndingWith("begin it again");
    }
  }

  @Test
  void noKeyIsBelowTwoOfTheDatedPrefixes() {
    assertThat(BucketAddress.parse("s3://logs/h={date:H}").prefixes(NOW, NOW))
        .containsExactly("h=0", "h=1", "h=2", "h=3", "h=4", "h=5", "h=6", "h=7", "h=8", "h=9");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          verify s3://minio:9000/logs       | AWS_ENDPOINT_URL
          verify s3://logs/*.gz             | takes no *
          verify s3://logs/{date:HH/mm}     | changes within an hour
          target s3://logs                  | is only for --verify
          """)
  void aMistakeInTheAddressIsRefusedBeforeTheRun(String flags, String refusal) {
    assertThat(Flags.refusal(flags.split(" "))).contains(refusal);
  }
}
