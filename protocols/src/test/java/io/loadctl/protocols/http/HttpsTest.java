package io.loadctl.protocols.http;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.protocols.transport.Pki;
import io.loadctl.testkit.Certificates;
import io.loadctl.traffic.input.FileSource;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class HttpsTest extends HttpTest {
  private static Certificates authority;

  @BeforeAll
  static void issue(@TempDir Path directory) {
    authority = Certificates.in(directory);
  }

  @Override
  protected HttpServer newServer() throws Exception {
    HttpsServer server = HttpsServer.create();
    server.setHttpsConfigurator(
        new HttpsConfigurator(Pki.serverContext(authority, authority.server())));
    return server;
  }

  @Override
  protected String scheme() {
    return "https";
  }

  @Override
  protected StreamSpec stream() {
    StreamSpec.Builder stream = super.stream().toBuilder();
    stream.getWireBuilder().getTlsBuilder().setCa(Pki.ref(authority.ca()));
    return stream.build();
  }

  /** The JDK's server overlooks a pipelined request that it has read and not yet decrypted. */
  @Override
  protected int mostOpenRequests() {
    return 1;
  }

  @Override
  protected FileSource files() {
    return Pki.FILES;
  }
}
