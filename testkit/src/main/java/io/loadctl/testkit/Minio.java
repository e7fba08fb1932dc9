package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** A real MinIO on loopback, with the bucket {@code logs}. Anyone may write to it, but not read. */
public final class Minio implements AutoCloseable {
  public static final String USER = "loadctl-test";
  public static final String PASSWORD = "a-test-password";

  private static final String ANYONE_WRITES =
      """
      {"Version":"2012-10-17","Statement":[{"Effect":"Allow","Principal":{"AWS":["*"]},
      "Action":["s3:PutObject"],"Resource":["arn:aws:s3:::logs/*"]}]}""";

  private final ServerCalls calls = new ServerCalls();
  private final int port = Ports.free();
  private final Path home;
  private final Child server;

  private Minio(Path directory) throws IOException {
    this.home = Files.createDirectories(directory.resolve("minio"));
    ProcessBuilder command =
        new ProcessBuilder(
            Programs.require("minio").toString(),
            "server",
            home.resolve("data").toString(),
            "--address",
            "127.0.0.1:" + port,
            "--console-address",
            "127.0.0.1:" + Ports.free());
    command
        .environment()
        .putAll(
            Map.of(
                "HOME",
                home.toString(),
                "MINIO_ROOT_USER",
                USER,
                "MINIO_ROOT_PASSWORD",
                PASSWORD,
                "MINIO_UPDATE",
                "off",
                "MINIO_BROWSER",
                "off",
                "AWS_EC2_METADATA_DISABLED",
                "true"));
    this.server = Child.start(command);
  }

  /** Returns once it answers. Skips the test where MinIO is not installed. */
  public static Minio start(Path directory) throws IOException {
    String curl = Programs.require("curl").toString();
    Minio minio = new Minio(directory);
    try {
      await()
          .atMost(Child.PATIENCE)
          .pollInterval(Duration.ofMillis(100))
          .until(() -> !minio.server.isAlive() || minio.putAsOwner(curl, "/logs", ""));
      if (!minio.putAsOwner(curl, "/logs?policy=", ANYONE_WRITES)) {
        throw new AssertionError("MinIO did not start:\n" + minio.server.err());
      }
      return minio;
    } catch (RuntimeException | AssertionError e) {
      minio.close();
      throw e;
    }
  }

  /** curl signs the request, so that nothing here depends on the SDK that the product uses. */
  private boolean putAsOwner(String curl, String path, String body) {
    return Child.run(
                curl,
                "--fail",
                "--noproxy",
                "*",
                "--aws-sigv4",
                "aws:amz:us-east-1:s3",
                "--user",
                USER + ":" + PASSWORD,
                "-H",
                "x-amz-content-sha256: UNSIGNED-PAYLOAD",
                "-X",
                "PUT",
                "--data-binary",
                body,
                url() + path)
            .exit()
        == 0;
  }

  /** As {@code http://HOST:PORT}. */
  public String url() {
    return "http://127.0.0.1:" + port;
  }

  /** The variables with which the product reads it, and none of this machine's own profiles. */
  public Map<String, String> environment() {
    return Map.of(
        "AWS_ENDPOINT_URL",
        url(),
        "AWS_ACCESS_KEY_ID",
        USER,
        "AWS_SECRET_ACCESS_KEY",
        PASSWORD,
        "AWS_EC2_METADATA_DISABLED",
        "true",
        "HOME",
        home.toString());
  }

  public void put(String key, String text) {
    put(key, text.getBytes(UTF_8));
  }

  public void put(String key, byte[] bytes) {
    try {
      URI object =
          URI.create(url())
              .resolve(
                  new URI(null, null, "/logs/" + key, null).toASCIIString().replace("+", "%2B"));
      calls.ask(
          200, HttpRequest.newBuilder(object).PUT(HttpRequest.BodyPublishers.ofByteArray(bytes)));
    } catch (URISyntaxException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
