package io.loadctl.cli.credentials;

import io.loadctl.cli.exit.Failure;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.util.IPAddress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl credentials}. */
@Command(
    name = "credentials",
    description = "Write the tokens and the certificate that a fleet needs beyond one host.",
    footer = {
      "%nExamples:",
      "  loadctl credentials fleet --host ctl.example.com",
      "  loadctl credentials fleet --host 10.0.0.1 --host 10.0.0.2 --host 10.0.0.3"
    })
public final class CredentialsCommand implements Runnable {
  private static final List<String> FILES =
      List.of(
          CredentialsFolder.CA,
          CredentialsFolder.CERTIFICATE,
          CredentialsFolder.KEY,
          CredentialsFolder.OPERATOR_TOKEN,
          CredentialsFolder.AGENT_TOKEN);

  @Parameters(paramLabel = "DIR", description = "Where to write them. No file is replaced.")
  private Path directory = Path.of("");

  @Option(
      names = "--host",
      required = true,
      arity = "1..*",
      split = ",",
      paramLabel = "NAME",
      description =
          "Make the certificate valid for this name or address of a coordinator. Repeatable. Loopback is always included.")
  private List<String> hosts = new ArrayList<>();

  @Override
  public void run() {
    List<String> names =
        Stream.concat(
                hosts.stream().map(CredentialsCommand::checked),
                Stream.of("localhost", "127.0.0.1", "::1"))
            .distinct()
            .toList();
    CredentialsFolder folder = new CredentialsFolder(directory);
    for (String name : FILES) {
      if (Files.exists(directory.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        throw new BadInputException(
            directory.resolve(name)
                + " is there already, and a fleet may be using it; name a new folder");
      }
    }
    try {
      FleetCertificates made = FleetCertificates.issue(names, Instant.now());
      folder.create(CredentialsFolder.CA, made.ca());
      folder.create(CredentialsFolder.CERTIFICATE, made.certificate());
      folder.create(CredentialsFolder.KEY, made.key());
      folder.create(CredentialsFolder.OPERATOR_TOKEN, CredentialsFolder.newToken());
      folder.create(CredentialsFolder.AGENT_TOKEN, CredentialsFolder.newToken());
    } catch (IOException e) {
      throw new Failure("cannot write to " + directory + ": " + TextFiles.reason(e), e);
    }
    System.out.printf(
        """
        Wrote %s, valid for ten years for %s.

        Copy to             these files
        coordinators        all
        agents and sinks    ca.crt, agent-token
        operators           ca.crt, operator-token

        Then give each process its folder with --credentials DIR or LOADCTL_CREDENTIALS.
        """,
        directory, String.join(", ", names));
  }

  private static String checked(String given) {
    String host = given.strip().replaceFirst("^\\[(.*)]$", "$1");
    if (!host.matches("(\\*\\.)?[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)*")
        && !IPAddress.isValidIPv6(host)) {
      throw new BadInputException(
          "--host",
          "\"" + given + "\" is not a host name or an address; give it without a scheme or a port");
    }
    return host;
  }
}
