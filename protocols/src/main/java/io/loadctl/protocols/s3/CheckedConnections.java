package io.loadctl.protocols.s3;

import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.protocols.transport.AllowList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.http.urlconnection.UrlConnectionFactory;

/**
 * Opens every connection of the SDK's clients, so each address passes the allow-list: the bucket's,
 * that of STS, and that of the region to which an answer points. It uses no proxy.
 */
final class CheckedConnections implements UrlConnectionFactory {
  private static final int CONNECT_MILLIS = 5_000;
  private static final int SILENCE_MILLIS = 30_000;

  private final AllowList allowed;
  private final SSLSocketFactory trusting;

  CheckedConnections(AllowList allowed, @Nullable PemFile ca) {
    this.allowed = allowed;
    this.trusting = ClientTls.jdkContext(ca).getSocketFactory();
  }

  static void check(URI url, AllowList allowed) throws IOException {
    if (url.getHost() == null) {
      throw new IOException(url.getAuthority() + " is not a host's name");
    }
    int port = url.getPort() < 0 ? url.toURL().getDefaultPort() : url.getPort();
    allowed.checkEveryAddress(url.getHost().replaceAll("^\\[|]$", ""), port);
  }

  @Override
  public HttpURLConnection createConnection(URI url) {
    try {
      check(url, allowed);
      HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection(Proxy.NO_PROXY);
      connection.setInstanceFollowRedirects(false);
      connection.setConnectTimeout(CONNECT_MILLIS);
      connection.setReadTimeout(SILENCE_MILLIS);
      if (connection instanceof HttpsURLConnection secure) {
        secure.setSSLSocketFactory(trusting);
      }
      return connection;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
