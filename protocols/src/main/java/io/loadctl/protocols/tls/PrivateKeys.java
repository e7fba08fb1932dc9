package io.loadctl.protocols.tls;

import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.io.StringReader;
import java.security.PrivateKey;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMException;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.openssl.jcajce.JcePEMDecryptorProviderBuilder;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Reads a private key in PKCS #8, PKCS #1 or SEC 1 form, plain or encrypted. Only this class of the
 * package uses Bouncy Castle, so that an agent that reads no more than a CA does not load it.
 */
final class PrivateKeys {
  static final String PASSWORD_VARIABLE = "LOADCTL_TLS_KEY_PASSWORD";

  private PrivateKeys() {}

  static PrivateKey read(PemFile file, @Nullable String password) {
    PemFile.Block block = file.blocks("PRIVATE KEY").get(0);
    return BadInputException.at(file.name(), () -> read(block, password));
  }

  private static PrivateKey read(PemFile.Block block, @Nullable String password) {
    if (block.label().startsWith("OPENSSH")) {
      throw new BadInputException("it is an SSH key; convert it with ssh-keygen -p -m PKCS8");
    }
    Object key = decrypted(parsed(block), password);
    try {
      return new JcaPEMKeyConverter()
          .getPrivateKey(
              key instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : (PrivateKeyInfo) key);
    } catch (PEMException e) {
      throw block.damaged();
    }
  }

  private static Object parsed(PemFile.Block block) {
    try (PEMParser parser = new PEMParser(new StringReader(block.text()))) {
      return parser.readObject();
    } catch (IOException | RuntimeException e) {
      // Bouncy Castle reports some kinds of damage with unchecked exceptions.
      throw block.damaged();
    }
  }

  private static Object decrypted(Object key, @Nullable String password) {
    try {
      if (key instanceof PKCS8EncryptedPrivateKeyInfo pkcs8) {
        return pkcs8.decryptPrivateKeyInfo(
            new JcePKCSPBEInputDecryptorProviderBuilder()
                .setProvider(new BouncyCastleProvider())
                .build(required(password)));
      }
      if (key instanceof PEMEncryptedKeyPair traditional) {
        return traditional.decryptKeyPair(
            new JcePEMDecryptorProviderBuilder()
                .setProvider(new BouncyCastleProvider())
                .build(required(password)));
      }
      return key;
    } catch (PKCSException | IOException | IllegalArgumentException | IllegalStateException e) {
      throw new BadInputException(
          "cannot decrypt the key with the password in "
              + PASSWORD_VARIABLE
              + "; if that is right, encrypt it anew with openssl pkey -aes256");
    }
  }

  private static char[] required(@Nullable String password) {
    if (password == null) {
      throw new BadInputException(
          "the key is encrypted; put its password in " + PASSWORD_VARIABLE + " where it is used");
    }
    return password.toCharArray();
  }
}
