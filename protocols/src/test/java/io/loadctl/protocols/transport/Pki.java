package io.loadctl.protocols.transport;

import io.loadctl.proto.v1.FileRef;
import io.loadctl.protocols.tls.Managers;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.testkit.Certificates;
import io.loadctl.traffic.input.FileSource;
import java.nio.file.Path;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/** Certificates as a spec names them, and the JDK's TLS for the far end. */
public final class Pki {
  /** Finds what {@link #ref} refers to. */
  public static final FileSource FILES = ref -> Path.of(ref.getName());

  private Pki() {}

  public static FileRef ref(Path file) {
    return FileRef.newBuilder().setName(file.toString()).build();
  }

  public static SSLContext serverContext(Certificates authority, Certificates.Identity identity)
      throws Exception {
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(
        new KeyManager[] {
          Managers.identity(PemFile.of(identity.cert()), PemFile.of(identity.key()))
        },
        new TrustManager[] {Managers.trust(PemFile.of(authority.ca()))},
        null);
    return context;
  }
}
