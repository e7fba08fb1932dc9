package io.loadctl.coordinator.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/**
 * A shared secret. Tokens are compared by their hashes, so the time taken tells nothing of them.
 */
final class SecretToken {
  private static final String SCHEME = "Bearer ";

  private final byte[] hash;

  SecretToken(String secret) {
    hash = sha256(secret);
  }

  boolean isIn(@Nullable String authorization) {
    return authorization != null
        && authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
        && MessageDigest.isEqual(hash, sha256(authorization.substring(SCHEME.length()).strip()));
  }

  /** The text's HMAC under this token, in hex. */
  String sign(String text) {
    return Hashing.hmacSha256(hash).hashString(text, UTF_8).toString();
  }

  private static byte[] sha256(String text) {
    return Hashing.sha256().hashString(text, UTF_8).asBytes();
  }
}
