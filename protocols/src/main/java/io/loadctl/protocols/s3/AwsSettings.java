package io.loadctl.protocols.s3;

import io.loadctl.traffic.input.BadInputException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.client.builder.AwsSyncClientBuilder;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.profiles.Profile;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;

/**
 * The usual variables and files of AWS's tools. The SDK's own search for a region or for keys ends
 * at the cloud's metadata address, so every client is given both. It holds secrets.
 */
final class AwsSettings {
  private final Map<String, String> environment;
  private final SdkHttpClient http;
  private final ProfileFile profiles;

  AwsSettings(Map<String, String> environment, SdkHttpClient http) {
    this.environment = environment;
    this.http = http;
    ProfileFile.Aggregator files = ProfileFile.aggregator();
    file("AWS_SHARED_CREDENTIALS_FILE", ProfileFile.Type.CREDENTIALS, "credentials")
        .ifPresent(files::addFile);
    file("AWS_CONFIG_FILE", ProfileFile.Type.CONFIGURATION, "config").ifPresent(files::addFile);
    this.profiles = files.build();
  }

  private Optional<ProfileFile> file(String variable, ProfileFile.Type type, String usualName) {
    Path home = Path.of(variable("HOME").orElse(System.getProperty("user.home")));
    Path path = variable(variable).map(Path::of).orElse(home.resolve(".aws").resolve(usualName));
    try {
      return Optional.of(path)
          .filter(Files::isRegularFile)
          .map(file -> ProfileFile.builder().content(file).type(type).build());
    } catch (RuntimeException e) {
      throw new BadInputException(path.toString(), String.valueOf(e.getMessage()));
    }
  }

  /** The first of these that is set. */
  Optional<String> variable(String... names) {
    return Arrays.stream(names)
        .map(name -> environment.getOrDefault(name, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  Optional<Profile> chosenProfile() {
    return variable("AWS_PROFILE").map(this::profile).or(() -> profiles.profile("default"));
  }

  Profile profile(String name) {
    return profiles
        .profile(name)
        .orElseThrow(
            () ->
                new BadInputException(
                    "AWS's config and credentials files have no profile " + name));
  }

  private Optional<String> setting(String inProfile, String... variables) {
    return variable(variables).or(() -> chosenProfile().flatMap(each -> each.property(inProfile)));
  }

  /** The server of {@code s3} or {@code sts}, unless it is Amazon's. */
  Optional<URI> endpoint(String service) {
    return setting(
            "endpoint_url",
            "AWS_ENDPOINT_URL_" + service.toUpperCase(Locale.ROOT),
            "AWS_ENDPOINT_URL")
        .map(
            url -> {
              BadInputException.require(
                  url.matches("https?://[\\w.:\\[\\]-]+(/[\\w./-]*)?"),
                  "AWS_ENDPOINT_URL",
                  "write the server like http://minio:9000");
              return URI.create(url);
            });
  }

  <B extends AwsClientBuilder<B, ?> & AwsSyncClientBuilder<B, ?>> B client(
      String service, B builder) {
    endpoint(service).ifPresent(builder::endpointOverride);
    return builder
        .httpClient(http)
        .region(
            Region.of(setting("region", "AWS_REGION", "AWS_DEFAULT_REGION").orElse("us-east-1")))
        .defaultsMode(DefaultsMode.STANDARD) // The mode "auto" asks the metadata address.
        .overrideConfiguration(
            client -> {
              client.defaultProfileFile(profiles);
              chosenProfile().map(Profile::name).ifPresent(client::defaultProfileName);
            });
  }
}
