package io.loadctl.protocols.tls;

import static java.util.stream.Collectors.joining;

import io.loadctl.proto.v1.FileRef;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.input.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file of certificates, keys or both. Text around its blocks is ignored.
 *
 * @param name what errors call it: an agent's copy has only a hash for a name
 */
public record PemFile(String name, Path path) {
  private static final int MAX_BYTES = 4 << 20;

  /** A block up to its END line, or, where that is missing, up to the next block or the end. */
  private static final Pattern BLOCK =
      Pattern.compile(
          "(?ms)^-----BEGIN ([^-\\n]+)-----$(.*?)(?:(^-----END [^\\n]*)|(?=^-----BEGIN )|\\z)");

  /** One block: its {@code body} is what its {@code text} has between BEGIN and END. */
  record Block(String label, String body, String text) {
    BadInputException damaged() {
      return new BadInputException("its " + label + " block is damaged");
    }
  }

  /** The file at this path, or null for none. */
  public static @Nullable PemFile of(@Nullable Path path) {
    return path == null ? null : new PemFile(path.toString(), path);
  }

  /** The file that a spec refers to, or null where the reference is empty. */
  public static @Nullable PemFile of(FileRef ref, FileSource files) throws IOException {
    return ref.equals(FileRef.getDefaultInstance())
        ? null
        : new PemFile(ref.getName(), files.open(ref));
  }

  List<X509Certificate> certificates() {
    return blocks("CERTIFICATE").stream()
        .map(block -> BadInputException.at(name, () -> certificate(block)))
        .toList();
  }

  /** The blocks whose label ends in {@code kind}; there is at least one. */
  List<Block> blocks(String kind) {
    List<Block> blocks = new ArrayList<>();
    Matcher block = BLOCK.matcher(text().lines().map(String::strip).collect(joining("\n")));
    while (block.find()) {
      if (block.group(3) == null) {
        throw new BadInputException(name, "its " + block.group(1) + " block has no END line");
      }
      if (block.group(1).endsWith(kind)) {
        blocks.add(new Block(block.group(1), block.group(2), block.group()));
      }
    }
    if (blocks.isEmpty()) {
      throw new BadInputException(name, "it has no \"BEGIN " + kind + "\" block");
    }
    return blocks;
  }

  private String text() {
    try {
      return TextFiles.read(path, MAX_BYTES);
    } catch (BadInputException e) {
      throw new BadInputException(
          name,
          e.problem().contains("not a text file")
              ? "it is not PEM; convert DER or PKCS #12 with openssl x509, pkey or pkcs12"
              : e.problem());
    }
  }

  /**
   * As DER, because the JDK refuses PEM that has OpenSSL's trust settings after the certificate.
   */
  private static X509Certificate certificate(Block block) {
    try {
      byte[] der = Base64.getDecoder().decode(block.body().replace("\n", ""));
      return (X509Certificate)
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(der));
    } catch (CertificateException | IllegalArgumentException e) {
      throw block.damaged();
    }
  }
}
