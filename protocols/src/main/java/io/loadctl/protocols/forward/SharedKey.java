package io.loadctl.protocols.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.primitives.Bytes;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.ServerText;
import io.loadctl.traffic.targets.TargetCredentials;
import java.io.IOException;
import java.net.ProtocolException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.msgpack.value.ArrayValue;
import org.msgpack.value.Value;
import org.msgpack.value.ValueFactory;

/** The handshake in which both ends show that they know a key: HELO, PING, PONG. Thread-safe. */
final class SharedKey {
  /** A server refuses a client that has its own name, so this is not the machine's. */
  private static final String CLIENT = "loadctl-sender";

  private static final SecureRandom RANDOM = new SecureRandom();

  private final String key;
  private final String userVariable;
  private final String user;

  private SharedKey(String key, String userVariable, String user) {
    this.key = key;
    this.userVariable = userVariable;
    this.user = user;
  }

  /** The key is in the variable of {@code --auth-env}, and {@code USER:PASSWORD} in NAME_USER. */
  static @Nullable SharedKey of(WireSpec wire, Function<String, @Nullable String> environment)
      throws IOException {
    String variable = wire.getAuthEnv() + "_USER";
    return TargetCredentials.credentials(wire, environment)
        .map(
            key ->
                new SharedKey(
                    key,
                    variable,
                    Objects.requireNonNullElse(environment.apply(variable), "").strip()))
        .orElse(null);
  }

  /** What the client answers to one HELO, and what it then expects. */
  final class Ping {
    private final String salt = HexFormat.of().toHexDigits(RANDOM.nextLong());
    private final byte[] nonce;
    private final byte[] userSalt;

    Ping(ArrayValue helo) throws ProtocolException {
      Map<Value, Value> options = helo.get(1).asMapValue().map();
      nonce = bytes(options.get(ValueFactory.newString("nonce")));
      userSalt = bytes(options.get(ValueFactory.newString("auth")));
      if (userSalt.length > 0 && !user.contains(":")) {
        throw new ProtocolException("it demands a user; set " + userVariable + " to USER:PASSWORD");
      }
    }

    Value message() {
      String[] login = user.split(":", 2);
      boolean logsIn = userSalt.length > 0;
      return ValueFactory.newArray(
          ValueFactory.newString("PING"),
          ValueFactory.newString(CLIENT),
          ValueFactory.newString(salt),
          ValueFactory.newString(keyDigest(CLIENT.getBytes(UTF_8))),
          ValueFactory.newString(logsIn ? login[0] : ""),
          ValueFactory.newString(
              logsIn ? digest(userSalt, (login[0] + login[1]).getBytes(UTF_8)) : ""));
    }

    /** Checks {@code ["PONG", accepted, reason, server, digest]}. */
    void check(ArrayValue pong) throws ProtocolException {
      if (!pong.get(1).asBooleanValue().getBoolean()) {
        String reason = ServerText.clean(new String(bytes(pong.get(2)), UTF_8));
        throw new ProtocolException("it refused the login: " + reason);
      }
      if (!MessageDigest.isEqual(
          keyDigest(bytes(pong.get(3))).getBytes(UTF_8), bytes(pong.get(4)))) {
        throw new ProtocolException("it does not know the shared key");
      }
    }

    private String keyDigest(byte[] hostName) {
      return digest(salt.getBytes(UTF_8), hostName, nonce, key.getBytes(UTF_8));
    }
  }

  private static byte[] bytes(@Nullable Value value) {
    return value == null || value.isNilValue() ? new byte[0] : value.asRawValue().asByteArray();
  }

  private static String digest(byte[]... parts) {
    return Hashing.sha512().hashBytes(Bytes.concat(parts)).toString();
  }
}
