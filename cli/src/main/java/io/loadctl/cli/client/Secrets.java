package io.loadctl.cli.client;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads tokens and checks PEM files. No error quotes what it read. */
public final class Secrets {
  private static final int MAX_TOKEN_BYTES = 4096;
  private static final int MAX_PEM_BYTES = 4 << 20;

  private Secrets() {}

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

  /** Refuses a file that holds no certificate. */
  public static void checkCertificates(String flag, @Nullable Path file) {
    if (file == null) {
      return;
    }
    String pem = BadInputException.at(flag, () -> TextFiles.read(file, MAX_PEM_BYTES));
    if (!pem.contains("-----BEGIN CERTIFICATE-----")) {
      throw new BadInputException(flag, file + " holds no certificate in PEM form");
    }
  }

  private static String checked(String text) {
    String token = text.strip();
    if (token.isEmpty()) {
      throw new BadInputException("the token is empty");
    }
    if (token.length() > MAX_TOKEN_BYTES || !token.chars().allMatch(c -> c >= ' ' && c <= '~')) {
      throw new BadInputException("a token is one line of at most 4,096 ASCII characters");
    }
    return token;
  }
}
