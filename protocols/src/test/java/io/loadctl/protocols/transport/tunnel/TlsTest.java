package io.loadctl.protocols.transport.tunnel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.TlsSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.LoopbackServer;
import io.loadctl.protocols.transport.Pki;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.Ports;
import io.loadctl.traffic.input.FileSource;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest extends TransportContract {
  private static Certificates authority;
  private static Certificates stranger;

  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final List<ExtendedSSLSession> sessions = new CopyOnWriteArrayList<>();
  private final TlsSpec.Builder tls = TlsSpec.newBuilder().setCa(Pki.ref(authority.ca()));
  private Certificates.Identity identity = authority.server();
  private String[] protocols = {"TLSv1.3", "TLSv1.2"};
  private boolean mutual;
  private LoopbackServer server;

  @BeforeAll
  static void issue(@TempDir Path directory) {
    authority = Certificates.in(directory);
    stranger = Certificates.in(directory);
  }

  @Override
  protected String url() throws Exception {
    if (server == null) {
      SSLServerSocket socket =
          (SSLServerSocket)
              Pki.serverContext(authority, identity).getServerSocketFactory().createServerSocket();
      socket.setEnabledProtocols(protocols);
      socket.setNeedClientAuth(mutual);
      server = new LoopbackServer(socket, this::serve);
    }
    return "tls://localhost:" + server.port();
  }

  private void serve(Socket socket) throws IOException {
    sessions.add((ExtendedSSLSession) ((SSLSocket) socket).getSession());
    BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      lines.add(line);
    }
  }

  @Override
  protected String deadUrl() {
    return "tls://127.0.0.1:" + Ports.free();
  }

  @Override
  protected List<String> received() {
    return List.copyOf(lines);
  }

  @Override
  protected StreamSpec stream() {
    return StreamSpec.newBuilder().setWire(WireSpec.newBuilder().setTls(tls)).build();
  }

  @Override
  protected FileSource files() {
    return Pki.FILES;
  }

  @AfterEach
  void stopServer() throws IOException {
    if (server != null) {
      server.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.2", "1.3"})
  void itShowsItsCertificateAndTheHostsNameInTheVersionAskedFor(String version) throws Exception {
    mutual = true;
    show(authority.client()).setVersion(version);

    deliver(List.of("a", "x".repeat(100_000), "b"));

    ExtendedSSLSession session = sessions.get(0);
    assertThat(session.getProtocol()).isEqualTo("TLSv" + version);
    assertThat(session.getPeerPrincipal()).hasToString("CN=client.example");
    assertThat(session.getRequestedServerNames()).containsExactly(new SNIHostName("localhost"));
  }

  @ParameterizedTest
  @CsvSource({
    "rsa, genrsa -traditional 2048",
    "p521, ecparam -name secp521r1 -genkey",
    "edwards, genpkey -algorithm ed25519"
  })
  void otherKindsOfKeyWorkAtBothEnds(String name, String command) throws Exception {
    mutual = true;
    identity = authority.withKey(name, command);
    show(identity);

    deliver(List.of("a"));
  }

  @Test
  void aCertificateForAnotherHostIsRefusedUnlessThatNameIsGiven() throws Exception {
    identity = authority.wrongName();

    assertThat(refusal(url()))
        .startsWith("its certificate is for elsewhere.example, not for localhost");

    tls.setServerName("elsewhere.example");
    deliver(List.of("a"));
  }

  @Test
  void anExpiredCertificateIsRefusedWithItsDate() throws Exception {
    identity = authority.expired();

    assertThat(refusal(url())).matches("its certificate expired at 2\\d{3}-.*Z");
  }

  @Test
  void aCertificateFromAnotherAuthorityIsRefusedWithItsIssuer() throws Exception {
    identity = stranger.server();

    assertThat(refusal(url()))
        .matches("its certificate is signed by CN=auth.*is not in the CA file");
    tls.clearCa();
    assertThat(refusal(url())).contains("this system does not trust");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.2", "1.3"})
  void aMissingOrRefusedClientCertificateIsNoticedBeforeAnythingIsSent(String version)
      throws Exception {
    mutual = true;
    tls.setVersion(version);

    assertThat(refusal(url()))
        .isEqualTo("it demands a client certificate; give --tls-cert and --tls-key");
    show(stranger.client());
    assertThat(refusal(url())).isEqualTo("it refused the client certificate");
  }

  @Test
  void aServerWithoutTheVersionSaysSo() throws Exception {
    protocols = new String[] {"TLSv1.2"};
    tls.setVersion("1.3");

    assertThat(refusal(url())).isEqualTo("it speaks none of the allowed TLS versions");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "HTTP/1.1 400 Bad Request\r\n\r\n"})
  void aPlainServerIsRecognised(String answer) throws Exception {
    server =
        new LoopbackServer(
            socket -> {
              socket.getOutputStream().write(answer.getBytes(UTF_8));
              socket.shutdownOutput();
              socket.getInputStream().readAllBytes();
            });

    assertThat(refusal(url())).contains("speak TLS on this port");
  }

  private TlsSpec.Builder show(Certificates.Identity own) {
    return tls.setCert(Pki.ref(own.cert())).setKey(Pki.ref(own.key()));
  }

  private String refusal(String url) throws Exception {
    Driver driver = Driver.send(open(url, AllowList.NETWORK), loop, List.of("a\n")).awaitClosed();

    assertThat(driver.sent()).isZero();
    assertThat(driver.problems()).hasSize(1);
    return driver.problems().get(0);
  }
}
