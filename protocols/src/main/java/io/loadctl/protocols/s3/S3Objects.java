package io.loadctl.protocols.s3;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.StoredObjects;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.protocols.tls.TlsFailures;
import io.loadctl.protocols.transport.ServerText;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.S3Object;

/** The objects below a prefix. */
final class S3Objects implements StoredObjects {
  /** S3 refuses a client whose clock is more than 15 minutes off. */
  private static final Duration CLOCK_ERROR = Duration.ofHours(1);

  /** An object that was uploaded in parts has the time of the first, and a shipper adds to it. */
  private static final Duration LONGEST_UPLOAD = Duration.ofDays(7);

  private final BucketAddress address;
  private final S3Client client;

  private S3Objects(BucketAddress address, S3Client client) {
    this.address = address;
    this.client = client;
  }

  static StoredObjects open(BucketAddress address, SearchSpec spec, ReaderContext context)
      throws IOException {
    BadInputException.require(
        context.mayShowCredentials(),
        "it shows its AWS keys only to servers that --allow-target lists");
    String bundle = context.environment().getOrDefault("AWS_CA_BUNDLE", "");
    PemFile ca =
        spec.hasCa() || bundle.isEmpty()
            ? PemFile.of(spec.getCa(), context.files())
            : PemFile.of(Path.of(bundle));
    AwsSettings settings =
        new AwsSettings(
            context.environment(),
            UrlConnectionHttpClient.create(new CheckedConnections(context.allowed(), ca)));
    return new S3Objects(
        address,
        settings
            .client("s3", S3Client.builder())
            .credentialsProvider(new AwsKeys(settings, context.allowed()).find())
            .forcePathStyle(settings.endpoint("s3").isPresent())
            .crossRegionAccessEnabled(true)
            .build());
  }

  @Override
  public void list(Instant from, Instant until, Consumer<Entry> entries) throws IOException {
    for (String prefix : address.prefixes(from, until)) {
      ListObjectsV2Request.Builder request =
          ListObjectsV2Request.builder()
              .bucket(address.bucket())
              .prefix(prefix)
              .encodingType(EncodingType.URL);
      ListObjectsV2Response page;
      do {
        page = call(() -> client.listObjectsV2(request.build()));
        // Without this check a web page, or a server with only the older API, is a short listing.
        if (page.isTruncated() == null
            || (page.isTruncated() && page.nextContinuationToken() == null)) {
          throw new IOException("its answer is no whole listing; is the server S3?");
        }
        page.contents().stream()
            .filter(object -> mayHoldSince(object, from))
            .forEach(
                object -> entries.accept(new Entry(object.key(), object.eTag(), object.size())));
        request.continuationToken(page.nextContinuationToken());
      } while (page.isTruncated());
    }
  }

  private static boolean mayHoldSince(S3Object object, Instant from) {
    Duration margin = object.eTag().contains("-") ? LONGEST_UPLOAD : CLOCK_ERROR;
    return object.size() > 0 && object.lastModified().isAfter(from.minus(margin));
  }

  @Override
  public InputStream read(Entry entry) throws IOException {
    return new ResumingStream(entry.bytes(), offset -> download(entry, offset));
  }

  private InputStream download(Entry entry, long offset) throws IOException {
    GetObjectRequest request =
        GetObjectRequest.builder()
            .bucket(address.bucket())
            .key(entry.name())
            .ifMatch(entry.version())
            .range(offset == 0 ? null : "bytes=" + offset + "-")
            .build();
    ResponseInputStream<GetObjectResponse> body = call(() -> client.getObject(request));
    if (offset > 0 && body.response().contentRange() == null) {
      body.close();
      throw new IOException("the download broke off, and the server can only begin it again");
    }
    return body;
  }

  /** The SDK has tried three times before it throws. */
  private static <T> T call(Supplier<T> request) throws IOException {
    try {
      return request.get();
    } catch (AwsServiceException e) {
      String reason = Objects.toString(e.awsErrorDetails().errorMessage(), "");
      throw new IOException(
          "the %s server answered HTTP %d%s"
              .formatted(
                  e.awsErrorDetails().serviceName().toUpperCase(Locale.ROOT),
                  e.statusCode(),
                  reason.isEmpty() ? "" : ": " + ServerText.clean(reason)),
          e);
    } catch (SdkException | UncheckedIOException | IllegalStateException e) {
      Throwable first = e;
      while (first.getCause() != null) {
        first = first.getCause();
      }
      throw new IOException(
          TlsFailures.explain(e)
              .orElse(
                  first instanceof ConnectException
                      ? "connection refused; check AWS_ENDPOINT_URL"
                      : ServerText.clean(String.valueOf(first.getMessage()))),
          e);
    }
  }

  @Override
  public void close() {
    client.close();
  }
}
