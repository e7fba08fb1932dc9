package io.loadctl.coordinator.cluster;

import com.hazelcast.nio.MemberSocketInterceptor;
import io.loadctl.proto.Versions;
import io.loadctl.runtime.wire.HostPort;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens every connection on Hazelcast's port with a mutual challenge and response (ISO/IEC 9798-4),
 * so that Hazelcast never reads a byte from a process that lacks the tokens.
 *
 * <p>Each proof covers both random challenges, so it cannot be replayed; the role of its sender, so
 * it cannot be reflected; and the address that was connected to, so an impostor at one address
 * cannot pass it on to the member at another.
 */
final class MemberHandshake implements MemberSocketInterceptor {
  private static final Logger LOG = LoggerFactory.getLogger(MemberHandshake.class);
  private static final int CHALLENGE_BYTES = 16;
  private static final int TIMEOUT_MILLIS = 5000;

  private final ClusterKeys keys;
  private final SecureRandom random = new SecureRandom();
  private final Map<String, String> lastRefusals = new ConcurrentHashMap<>();

  MemberHandshake(ClusterKeys keys) {
    this.keys = keys;
  }

  @Override
  public void init(Properties properties) {}

  @Override
  public void onAccept(Socket socket) throws IOException {
    Optional<String> refusal = exchange(socket, true);
    if (refusal.isPresent()) {
      throw new IOException(refusal.get());
    }
  }

  /**
   * Only this side logs a refusal: it connects to a few peers, whereas anyone can connect to it.
   */
  @Override
  public void onConnect(Socket socket) throws IOException {
    String peer = HostPort.of((InetSocketAddress) socket.getRemoteSocketAddress()).toString();
    Optional<String> refusal = exchange(socket, false);
    if (refusal.isPresent()) {
      if (!refusal.get().equals(lastRefusals.put(peer, refusal.get()))) {
        LOG.warn("the coordinator at {} cannot join this cluster: {}", peer, refusal.get());
      }
      throw new IOException(refusal.get());
    }
    lastRefusals.remove(peer);
  }

  private Optional<String> exchange(Socket socket, boolean accepting) throws IOException {
    socket.setSoTimeout(TIMEOUT_MILLIS);
    DataInputStream in = new DataInputStream(socket.getInputStream());
    OutputStream out = socket.getOutputStream();
    byte[] own = new byte[CHALLENGE_BYTES];
    random.nextBytes(own);
    out.write(
        ByteBuffer.allocate(Integer.BYTES + own.length).putInt(Versions.VERSION).put(own).array());
    int version = in.readInt();
    byte[] other = in.readNBytes(CHALLENGE_BYTES);
    if (version != Versions.VERSION) {
      return Optional.of(
          "it does not speak protocol "
              + Versions.VERSION
              + "; give all coordinators the same release");
    }
    String connection =
        String.join(
            " ",
            HexFormat.of()
                .formatHex(
                    (accepting ? socket.getLocalAddress() : socket.getInetAddress()).getAddress()),
            String.valueOf(accepting ? socket.getLocalPort() : socket.getPort()),
            HexFormat.of().formatHex(accepting ? own : other),
            HexFormat.of().formatHex(accepting ? other : own));
    out.write(keys.prove(role(accepting) + connection));
    boolean proven =
        keys.isProven(role(!accepting) + connection, in.readNBytes(ClusterKeys.PROOF_BYTES));
    socket.setSoTimeout(0);
    return proven ? Optional.empty() : Optional.of("it does not have the same two tokens");
  }

  private static String role(boolean accepting) {
    return accepting ? "accepting " : "connecting ";
  }
}
