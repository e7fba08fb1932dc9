package io.loadctl.protocols.s3;

import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import software.amazon.awssdk.auth.credentials.AnonymousCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.ContainerCredentialsProvider;
import software.amazon.awssdk.auth.credentials.InstanceProfileCredentialsProvider;
import software.amazon.awssdk.auth.credentials.ProcessCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.profiles.Profile;
import software.amazon.awssdk.services.sts.StsClient;
import software.amazon.awssdk.services.sts.auth.StsAssumeRoleCredentialsProvider;
import software.amazon.awssdk.services.sts.auth.StsWebIdentityTokenFileCredentialsProvider;

/**
 * Finds the keys, in the SDK's order. Roles are assumed here, because the SDK would do that with a
 * client of its own, which knows no allow-list.
 */
record AwsKeys(AwsSettings settings, AllowList allowed) {
  private static final String SESSION = "loadctl";
  private static final String METADATA_OFF = "AWS_EC2_METADATA_DISABLED";

  /** More source profiles than this are a circle. */
  private static final int MAX_ROLES = 8;

  AwsCredentialsProvider find() throws IOException {
    Optional<AwsCredentialsProvider> found =
        fixed(settings::variable, "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN")
            .or(
                () ->
                    webIdentity(
                        settings.variable("AWS_ROLE_ARN"),
                        settings.variable("AWS_WEB_IDENTITY_TOKEN_FILE")))
            .or(() -> settings.chosenProfile().flatMap(profile -> of(profile, MAX_ROLES)));
    return found.isPresent() ? found.get() : ofThisMachine();
  }

  private static Optional<AwsCredentialsProvider> fixed(
      Function<String, Optional<String>> source,
      String idName,
      String secretName,
      String tokenName) {
    Optional<String> id = source.apply(idName);
    Optional<String> secret = source.apply(secretName);
    Optional<String> token = source.apply(tokenName);
    BadInputException.require(
        id.isPresent() == secret.isPresent(),
        "set both " + idName + " and " + secretName + ", or neither");
    return id.map(
        key ->
            StaticCredentialsProvider.create(
                token.isPresent()
                    ? AwsSessionCredentials.create(key, secret.orElseThrow(), token.get())
                    : AwsBasicCredentials.create(key, secret.orElseThrow())));
  }

  private Optional<AwsCredentialsProvider> webIdentity(
      Optional<String> role, Optional<String> tokenFile) {
    if (role.isEmpty() || tokenFile.isEmpty()) {
      return Optional.empty();
    }
    BadInputException.require(
        Files.isReadable(Path.of(tokenFile.get())),
        "the web identity's token file " + tokenFile.get() + " is missing or not readable");
    return Optional.of(
        StsWebIdentityTokenFileCredentialsProvider.builder()
            .stsClient(sts(AnonymousCredentialsProvider.create()))
            .roleArn(role.get())
            .roleSessionName(settings.variable("AWS_ROLE_SESSION_NAME").orElse(SESSION))
            .webIdentityTokenFile(Path.of(tokenFile.get()))
            .asyncCredentialUpdateEnabled(false)
            .build());
  }

  private Optional<AwsCredentialsProvider> of(Profile profile, int rolesLeft) {
    Optional<String> role = profile.property("role_arn");
    if (role.isEmpty()) {
      return ownKeys(profile);
    }
    return webIdentity(role, profile.property("web_identity_token_file"))
        .or(() -> Optional.of(assumed(profile, role.get(), rolesLeft)));
  }

  private AwsCredentialsProvider assumed(Profile profile, String role, int rolesLeft) {
    AwsCredentialsProvider source =
        profile
            .property("source_profile")
            .filter(name -> rolesLeft > 0)
            .flatMap(
                name ->
                    name.equals(profile.name())
                        ? ownKeys(profile)
                        : of(settings.profile(name), rolesLeft - 1))
            .orElseThrow(() -> unusable(profile, "a role and no source_profile with keys"));
    return StsAssumeRoleCredentialsProvider.builder()
        .stsClient(sts(source))
        .refreshRequest(
            request ->
                request
                    .roleArn(role)
                    .roleSessionName(profile.property("role_session_name").orElse(SESSION))
                    .externalId(profile.property("external_id").orElse(null)))
        .build();
  }

  /** Keys that the profile holds, or that its {@code credential_process} prints. */
  private static Optional<AwsCredentialsProvider> ownKeys(Profile profile) {
    if (profile.properties().keySet().stream()
        .anyMatch(key -> key.startsWith("sso_") || key.equals("login_session"))) {
      throw unusable(profile, "a login of the AWS CLI");
    }
    return profile
        .property("credential_process")
        .<AwsCredentialsProvider>map(
            command ->
                ProcessCredentialsProvider.builder().command(List.of("sh", "-c", command)).build())
        .or(
            () ->
                fixed(
                    profile::property,
                    "aws_access_key_id",
                    "aws_secret_access_key",
                    "aws_session_token"));
  }

  private static BadInputException unusable(Profile profile, String what) {
    return new BadInputException(
        "the profile %1$s has %2$s; first run: eval \"$(aws configure export-credentials --profile %1$s --format env)\""
            .formatted(profile.name(), what));
  }

  private StsClient sts(AwsCredentialsProvider keys) {
    return settings.client("sts", StsClient.builder()).credentialsProvider(keys).build();
  }

  /** The role of the container or the instance, which its metadata address gives out. */
  private AwsCredentialsProvider ofThisMachine() throws IOException {
    if (!settings.variable(METADATA_OFF).orElse("").equalsIgnoreCase("false")) {
      throw new IOException(
          "it found no keys; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, AWS_PROFILE, or AWS_ROLE_ARN and AWS_WEB_IDENTITY_TOKEN_FILE."
              + " To use this machine's role, set "
              + METADATA_OFF
              + "=false");
    }
    Optional<String> container =
        settings
            .variable("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI")
            .map(path -> "http://169.254.170.2" + path)
            .or(() -> settings.variable("AWS_CONTAINER_CREDENTIALS_FULL_URI"));
    String address =
        container
            .or(() -> settings.variable("AWS_EC2_METADATA_SERVICE_ENDPOINT"))
            .orElse("http://169.254.169.254");
    CheckedConnections.check(URI.create(address), allowed);
    return container.isPresent()
        ? ContainerCredentialsProvider.create()
        : InstanceProfileCredentialsProvider.builder().endpoint(address).build();
  }
}
