package io.loadctl.coordinator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.Mac;
import com.google.crypto.tink.subtle.AesGcmJce;
import com.google.crypto.tink.subtle.Hkdf;
import com.google.crypto.tink.subtle.PrfHmacJce;
import com.google.crypto.tink.subtle.PrfMac;
import com.google.protobuf.ByteString;
import io.loadctl.coordinator.access.Access;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Optional;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The keys that follow from both tokens, with which members prove who they are and seal records.
 */
final class ClusterKeys {
  static final int PROOF_BYTES = 32;

  private final Aead records;
  private final Mac proofs;

  ClusterKeys(Access access) {
    try {
      records = new AesGcmJce(key(access, "records"));
      proofs =
          new PrfMac(
              new PrfHmacJce("HMACSHA256", new SecretKeySpec(key(access, "proofs"), "HMAC")),
              PROOF_BYTES);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has AES-GCM and HMAC", e);
    }
  }

  private static byte[] key(Access access, String purpose) throws GeneralSecurityException {
    return Hkdf.computeHkdf(
        "HMACSHA256", access.sharedSecret(purpose).getBytes(UTF_8), null, new byte[0], 32);
  }

  /** The record opens only under the same {@code name}, so it cannot be moved to another. */
  byte[] seal(String name, ByteString record) {
    try {
      return records.encrypt(record.toByteArray(), name.getBytes(UTF_8));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot seal a record", e);
    }
  }

  /** Empty for what was not sealed with these keys, for this name. */
  Optional<ByteString> open(String name, byte @Nullable [] sealed) {
    try {
      return sealed == null
          ? Optional.empty()
          : Optional.of(ByteString.copyFrom(records.decrypt(sealed, name.getBytes(UTF_8))));
    } catch (GeneralSecurityException forged) {
      return Optional.empty();
    }
  }

  byte[] prove(String claim) {
    try {
      return proofs.computeMac(claim.getBytes(UTF_8));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot compute a proof", e);
    }
  }

  boolean isProven(String claim, byte[] proof) {
    return MessageDigest.isEqual(prove(claim), proof);
  }
}
