package io.loadctl.protocols.kafka;

import io.loadctl.protocols.tls.ClientTls;
import io.netty.buffer.ByteBufAllocator;
import java.security.KeyStore;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import org.apache.kafka.common.security.auth.SslEngineFactory;
import org.jspecify.annotations.Nullable;

/**
 * Gives Kafka's client the TLS of every other target, so that the same flags and files work, and
 * failures have the same words. It is public because the client makes it by its class.
 */
public final class TlsEngines implements SslEngineFactory {
  /** The setting whose value is the {@link ClientTls}. */
  static final String SETTING = "loadctl.tls";

  private @Nullable ClientTls tls;

  @Override
  public void configure(Map<String, ?> settings) {
    tls = (ClientTls) settings.get(SETTING);
  }

  @Override
  public SSLEngine createClientSslEngine(String host, int port, String identification) {
    return Objects.requireNonNull(tls).newHandler(ByteBufAllocator.DEFAULT, host, port).engine();
  }

  @Override
  public SSLEngine createServerSslEngine(String host, int port) {
    throw new UnsupportedOperationException("only for clients");
  }

  @Override
  public boolean shouldBeRebuilt(Map<String, Object> settings) {
    return false;
  }

  @Override
  public Set<String> reconfigurableConfigs() {
    return Set.of();
  }

  @Override
  public @Nullable KeyStore keystore() {
    return null;
  }

  @Override
  public @Nullable KeyStore truststore() {
    return null;
  }

  @Override
  public void close() {}
}
