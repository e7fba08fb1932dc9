package io.loadctl.protocols.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Reads a private key in PKCS #8, PKCS #1 or SEC 1 form, plain or encrypted. */
final class PrivateKeys {
  static final String PASSWORD_VARIABLE = "LOADCTL_TLS_KEY_PASSWORD";
  private static final Pattern TRADITIONAL_CIPHER =
      Pattern.compile("(?:AES-(128|192|256)|DES-EDE3)-CBC,((?:\\p{XDigit}{16}){1,2})");
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_ZERO = {0x02, 0x01, 0x00};

  private PrivateKeys() {}

  /** The file's key, or null where it is of another kind than its certificate's {@code partner}. */
  static @Nullable PrivateKey read(PemFile file, PublicKey partner, @Nullable String password) {
    PemFile.Block block =
        file.blocks().stream()
            .filter(candidate -> candidate.label().endsWith("PRIVATE KEY"))
            .findFirst()
            .orElseThrow(
                () -> new BadInputException(file.name(), "it has no \"BEGIN PRIVATE KEY\" block"));
    byte[] plain = BadInputException.at(file.name(), () -> decrypted(block, password));
    boolean pkcs8 = block.label().matches("(ENCRYPTED )?PRIVATE KEY");
    try {
      return KeyFactory.getInstance(partner.getAlgorithm())
          .generatePrivate(new PKCS8EncodedKeySpec(pkcs8 ? plain : wrapped(plain, partner)));
    } catch (GeneralSecurityException e) {
      return null;
    }
  }

  private static byte[] decrypted(PemFile.Block block, @Nullable String password) {
    boolean pkcs8 = block.label().startsWith("ENCRYPTED");
    if (!pkcs8 && block.cipher().isEmpty()) {
      return block.bytes();
    }
    if (password == null) {
      throw new BadInputException(
          "the key is encrypted; put its password in " + PASSWORD_VARIABLE + " where it is used");
    }
    try {
      return pkcs8 ? decryptPkcs8(block.bytes(), password) : decryptTraditional(block, password);
    } catch (GeneralSecurityException | IOException e) {
      throw new BadInputException(
          "cannot decrypt the key with the password in "
              + PASSWORD_VARIABLE
              + "; if that is right, encrypt it anew with openssl pkey -aes256");
    }
  }

  private static byte[] decryptPkcs8(byte[] bytes, String password)
      throws GeneralSecurityException, IOException {
    EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(bytes);
    AlgorithmParameters parameters = info.getAlgParameters();
    // Java 17 calls every modern scheme "PBES2"; only the parameters name the cipher.
    String scheme = info.getAlgName().equals("PBES2") ? parameters.toString() : info.getAlgName();
    Cipher cipher = Cipher.getInstance(scheme);
    cipher.init(
        Cipher.DECRYPT_MODE,
        SecretKeyFactory.getInstance(scheme).generateSecret(new PBEKeySpec(password.toCharArray())),
        parameters);
    return info.getKeySpec(cipher).getEncoded();
  }

  /** The key is a chain of MD5 digests over the password and the first 8 bytes of the IV. */
  private static byte[] decryptTraditional(PemFile.Block block, String password)
      throws GeneralSecurityException {
    Matcher header = TRADITIONAL_CIPHER.matcher(block.cipher());
    if (!header.matches()) {
      throw new GeneralSecurityException(block.cipher());
    }
    byte[] iv = HexFormat.of().parseHex(header.group(2));
    MessageDigest md5 = MessageDigest.getInstance("MD5");
    ByteArrayOutputStream key = new ByteArrayOutputStream();
    for (int round = 0; round < 2; round++) {
      md5.update(key.toByteArray());
      md5.update(password.getBytes(UTF_8));
      key.writeBytes(md5.digest(Arrays.copyOf(iv, 8)));
    }
    boolean aes = header.group(1) != null;
    int keyBytes = aes ? Integer.parseInt(header.group(1)) / 8 : 24;
    Cipher cipher = Cipher.getInstance(aes ? "AES/CBC/PKCS5Padding" : "DESede/CBC/PKCS5Padding");
    cipher.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(key.toByteArray(), 0, keyBytes, aes ? "AES" : "DESede"),
        new IvParameterSpec(iv));
    return cipher.doFinal(block.bytes());
  }

  /** PKCS #8 is a traditional key behind the algorithm identifier that opens its public key. */
  private static byte[] wrapped(byte[] traditional, PublicKey partner) {
    byte[] info = partner.getEncoded();
    int start = info[1] < 0 ? 2 + (info[1] & 0x7f) : 2;
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + (info[start + 1] & 0x7f));
    return der(SEQUENCE, VERSION_ZERO, algorithm, der(OCTET_STRING, traditional));
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length > 0xff) {
      out.write(0x82);
      out.write(length >> 8);
    } else if (length > 0x7f) {
      out.write(0x81);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
