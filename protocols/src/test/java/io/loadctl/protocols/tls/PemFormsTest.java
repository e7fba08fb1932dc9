package io.loadctl.protocols.tls;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.testkit.Certificates;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PemFormsTest {
  private static Certificates authority;
  private static Certificates.Identity server;

  @BeforeAll
  static void issue(@TempDir Path directory) {
    authority = Certificates.in(directory);
    server = authority.server();
  }

  @ParameterizedTest
  @CsvSource({
    "pkcs1, genrsa -traditional 2048, RSA",
    "pkcs8, genrsa 2048, RSA",
    "sec1, ecparam -name secp384r1 -genkey, EC",
    "p521, ecparam -name secp521r1 -genkey -noout, EC",
    "edwards, genpkey -algorithm ed25519, EdDSA",
    "pss, genpkey -algorithm rsa-pss, RSASSA-PSS"
  })
  void everyKindOfKeyThatOpensslWritesIsRead(String name, String command, String algorithm) {
    Certificates.Identity files = authority.withKey(name, command);

    assertThat(read(files.cert(), files.key(), null).key().getAlgorithm()).isEqualTo(algorithm);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pkcs8 -topk8",
        "pkey -aes128",
        "ec -aes128",
        "ec -aes256",
        "ec -des3",
        "pkey -des3",
        "pkcs8 -topk8 -scrypt",
        "pkcs8 -topk8 -v1 PBE-SHA1-3DES"
      })
  void anEncryptedKeyNeedsItsPassword(String command) throws IOException {
    Files.writeString(authority.file("password"), "sésame");
    authority.openssl(command + " -in server.key -passout file:password -out locked.key");
    Path key = authority.file("locked.key");

    assertThat(read(server.cert(), key, "sésame").chain()).hasSize(1);
    assertThatThrownBy(() -> read(server.cert(), key, null))
        .hasMessageContainingAll("locked.key", "encrypted", "LOADCTL_TLS_KEY_PASSWORD");
    assertThatThrownBy(() -> read(server.cert(), key, "wrong"))
        .isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> read(server.cert(), key, "")).isInstanceOf(BadInputException.class);
  }

  @Test
  void oneFileMayHoldTheKeyAndTheChainInAnyOrderWithTextBetween() throws IOException {
    String text =
        authority.openssl("x509 -in ca.pem -text")
            + Files.readString(server.key())
            + authority.openssl("x509 -in server.pem -addtrust serverAuth");
    Path all = Files.writeString(authority.file("all.pem"), text.replace("\n", "\r\n"), UTF_16);

    CertificateAndKey identity = read(all, all, null);

    assertThat(identity.chain()).hasSize(2);
    assertThat(identity.chain().get(0).getSubjectX500Principal()).hasToString("CN=server.example");
  }

  @Test
  void aWrongFileIsNamedWithWhatIsWrong() throws IOException {
    authority.openssl("x509 -in server.pem -outform der -out server.der");
    String whole = Files.readString(server.cert());
    Path cut = Files.writeString(authority.file("cut.pem"), whole.substring(0, 200));
    Path damaged = Files.writeString(authority.file("bad.pem"), whole.replace("\nMI", "\n!!"));

    assertRefused(server.cert(), authority.client().key(), "client.key: this key does not belong");
    assertRefused(server.key(), server.key(), "server.key: it has no \"BEGIN CERTIFICATE\"");
    assertRefused(server.cert(), server.cert(), "server.pem: it has no \"BEGIN PRIVATE KEY\"");
    assertRefused(authority.file("server.der"), server.key(), "server.der: it is not PEM");
    assertRefused(cut, server.key(), "cut.pem: its CERTIFICATE block has no END line");
    assertRefused(damaged, server.key(), "bad.pem: its CERTIFICATE block is damaged");
    assertRefused(authority.file("none.pem"), server.key(), "none.pem: cannot read it: no such");
  }

  @Test
  void aKeyThatCannotBeUsedIsNamedWithWhatIsWrong() throws IOException {
    String whole = Files.readString(server.key());
    Path notBase64 = Files.writeString(authority.file("a.key"), whole.replaceFirst("\nM", "\n!"));
    Path lineLost = Files.writeString(authority.file("b.key"), whole.replaceFirst("\nM.*", ""));
    Path ssh = Files.writeString(authority.file("c.key"), whole.replace(" EC ", " OPENSSH "));
    String locked = authority.openssl("ec -aes128 -in server.key -passout pass:sesame");
    Path noCipher = Files.writeString(authority.file("d.key"), locked.replaceFirst("DEK.*", ""));
    Path otherKind = authority.withKey("other", "genpkey -algorithm ed25519").key();

    assertRefused(server.cert(), notBase64, "a.key: its EC PRIVATE KEY block is damaged");
    assertRefused(server.cert(), lineLost, "b.key: its EC PRIVATE KEY block is damaged");
    assertRefused(server.cert(), ssh, "c.key: it is an SSH key");
    assertRefused(server.cert(), noCipher, "d.key: its EC PRIVATE KEY block is damaged");
    assertRefused(server.cert(), otherKind, "other.key: this key does not belong");
  }

  private static void assertRefused(Path cert, Path key, String message) {
    assertThatThrownBy(() -> read(cert, key, null))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private static CertificateAndKey read(Path cert, Path key, @Nullable String password) {
    return CertificateAndKey.read(
        new PemFile(cert.toString(), cert), new PemFile(key.toString(), key), password);
  }
}
