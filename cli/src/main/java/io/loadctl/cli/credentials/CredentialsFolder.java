package io.loadctl.cli.credentials;

import io.loadctl.cli.folders.DataDirectory;
import io.loadctl.coordinator.file.PrivateFiles;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A folder as {@code loadctl credentials} writes it, or the part of one that a role needs. */
public record CredentialsFolder(Path path) {
  public static final String OPERATOR_TOKEN = "operator-token";
  public static final String AGENT_TOKEN = "agent-token";
  public static final String CA = "ca.crt";
  public static final String CERTIFICATE = "tls.crt";
  public static final String KEY = "tls.key";

  private static final int TOKEN_BYTES = 20;

  /** The folder of {@code --credentials}, or else of LOADCTL_CREDENTIALS. */
  public static Optional<CredentialsFolder> named(@Nullable Path flag) {
    String variable = System.getenv().getOrDefault("LOADCTL_CREDENTIALS", "");
    if (flag == null && variable.isBlank()) {
      return Optional.empty();
    }
    Path path = flag == null ? Path.of(variable) : flag;
    if (!Files.isDirectory(path)) {
      throw new BadInputException(
          flag == null ? "LOADCTL_CREDENTIALS" : "--credentials",
          path + " is not a folder; make one with `loadctl credentials DIR --host NAME`");
    }
    return Optional.of(new CredentialsFolder(path));
  }

  /**
   * This user's tokens for coordinators on loopback. Whichever process needs them first makes them,
   * so that an agent may start before its coordinator.
   */
  public static CredentialsFolder local() throws IOException {
    CredentialsFolder folder =
        new CredentialsFolder(DataDirectory.userConfig(System.getenv()).resolve("credentials"));
    for (String name : List.of(OPERATOR_TOKEN, AGENT_TOKEN)) {
      try {
        if (folder.find(name).isEmpty()) {
          folder.create(name, newToken());
        }
      } catch (FileAlreadyExistsException anotherWasFirst) {
        // Its token is as good.
      }
    }
    return folder;
  }

  public Optional<Path> find(String name) {
    return Optional.of(path.resolve(name)).filter(file -> !Files.notExists(file));
  }

  public Path require(String name) {
    return find(name)
        .orElseThrow(
            () ->
                new BadInputException(
                    "--credentials",
                    path
                        + " has no "
                        + name
                        + "; copy it from the folder that `loadctl credentials` wrote"));
  }

  static String newToken() {
    byte[] random = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(random);
    return HexFormat.of().formatHex(random) + "\n";
  }

  /** Only its owner can read the file. It appears whole, and never in place of another. */
  void create(String name, String text) throws IOException {
    Path partial = path.resolve("." + UUID.randomUUID());
    PrivateFiles.createFile(partial);
    try {
      Files.createLink(path.resolve(name), Files.writeString(partial, text));
    } finally {
      Files.delete(partial);
    }
  }
}
