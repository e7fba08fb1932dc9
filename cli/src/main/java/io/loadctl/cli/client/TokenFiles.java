package io.loadctl.cli.client;

import io.loadctl.protocols.tls.Managers;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.nio.file.Path;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Reads tokens and PEM files. No error quotes what it read. */
public final class TokenFiles {
  private static final int MAX_TOKEN_BYTES = 4096;

  private TokenFiles() {}

  /** The token in the file if there is one, or else in the first of the variables that is set. */
  public static @Nullable String token(String flag, @Nullable Path file, String... variables) {
    if (file != null) {
      return BadInputException.at(flag, () -> checked(TextFiles.read(file, MAX_TOKEN_BYTES)));
    }
    for (String variable : variables) {
      String value = System.getenv(variable);
      if (value != null && !value.isBlank()) {
        return BadInputException.at(variable, () -> checked(value));
      }
    }
    return null;
  }

  /** Trust in the CAs of a PEM file. */
  public static @Nullable TrustManager trust(String flag, @Nullable Path file) {
    return file == null ? null : BadInputException.at(flag, () -> Managers.trust(pem(file)));
  }

  /** A certificate chain with its private key. */
  public static KeyManager identity(String flag, Path cert, Path key) {
    return BadInputException.at(flag, () -> Managers.identity(pem(cert), pem(key)));
  }

  private static PemFile pem(Path file) {
    return new PemFile(file.toString(), file);
  }

  private static String checked(String text) {
    String token = text.strip();
    BadInputException.require(!token.isEmpty(), "the token is empty");
    if (token.length() > MAX_TOKEN_BYTES || !token.chars().allMatch(c -> c >= ' ' && c <= '~')) {
      throw new BadInputException("a token is one line of at most 4,096 ASCII characters");
    }
    return token;
  }
}
