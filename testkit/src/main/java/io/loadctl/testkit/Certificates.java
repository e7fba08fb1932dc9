package io.loadctl.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A private certificate authority. Every file is PEM, and openssl itself writes it. */
public final class Certificates {
  private static final String LOOPBACK = "DNS:localhost,IP:127.0.0.1,IP:::1";
  private static final String P256 = "ecparam -name prime256v1 -genkey";

  private final Path directory;
  private final String program = Programs.require("openssl").toString();

  /** A certificate and its private key. */
  public record Identity(Path cert, Path key) {}

  private Certificates(Path directory) {
    this.directory = directory;
  }

  /** Makes a new CA in a new folder below this one. Two CAs do not trust each other. */
  public static Certificates in(Path parent) {
    try {
      Certificates made = new Certificates(Files.createTempDirectory(parent, "authority"));
      made.openssl(
          "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
              + " -keyout ca.key -out ca.pem -subj /CN="
              + made.directory.getFileName());
      return made;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Path ca() {
    return directory.resolve("ca.pem");
  }

  /** Valid for localhost, 127.0.0.1 and ::1. */
  public Identity server() {
    return issue("server", P256, LOOPBACK, 2);
  }

  /** Valid for client.example. */
  public Identity client() {
    return issue("client", P256, "DNS:client.example", 2);
  }

  /** Valid only for elsewhere.example. */
  public Identity wrongName() {
    return issue("elsewhere", P256, "DNS:elsewhere.example", 2);
  }

  /** As {@link #server}, but it ran out yesterday. */
  public Identity expired() {
    return issue("expired", P256, LOOPBACK, -1);
  }

  /** As {@link #server}, with the key that this openssl command writes, such as "genrsa 2048". */
  public Identity withKey(String name, String keyCommand) {
    return issue(name, keyCommand, LOOPBACK, 2);
  }

  /** A file in the folder where {@link #openssl} runs. */
  public Path file(String name) {
    return directory.resolve(name);
  }

  /** Runs openssl with these space-separated arguments and returns what it printed. */
  public String openssl(String arguments) {
    List<String> command = new ArrayList<>(List.of(program));
    command.addAll(List.of(arguments.split(" ", -1)));
    Child.Result result = Child.run(new ProcessBuilder(command).directory(directory.toFile()));
    if (result.exit() != 0) {
      throw new AssertionError("openssl " + arguments + ": " + result.err());
    }
    return result.out();
  }

  private synchronized Identity issue(String name, String keyCommand, String names, int days) {
    Identity identity = new Identity(file(name + ".pem"), file(name + ".key"));
    if (Files.exists(identity.cert())) {
      return identity;
    }
    try {
      Files.writeString(identity.key(), openssl(keyCommand));
      Files.writeString(file(name + ".ext"), "subjectAltName=" + names + "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    openssl("req -new -key @.key -subj /CN=@.example -out @.csr".replace("@", name));
    openssl(
        "x509 -req -in @.csr -CA ca.pem -CAkey ca.key -extfile @.ext -out @.pem -days "
                .replace("@", name)
            + days);
    return identity;
  }
}
