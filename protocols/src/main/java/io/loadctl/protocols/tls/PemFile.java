package io.loadctl.protocols.tls;

import static java.nio.charset.StandardCharsets.US_ASCII;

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
import org.jspecify.annotations.Nullable;

/**
 * A file of certificates, keys or both. Text around its blocks is ignored.
 *
 * @param name what errors call it: an agent's copy has only a hash for a name
 */
public record PemFile(String name, Path path) {
  private static final int MAX_BYTES = 4 << 20;
  private static final String BEGIN = "-----BEGIN ";

  /** One block. {@code cipher} is its DEK-Info header, which only an encrypted key has. */
  record Block(String label, String cipher, String base64) {
    byte[] bytes() {
      try {
        return Base64.getDecoder().decode(base64.getBytes(US_ASCII));
      } catch (IllegalArgumentException e) {
        throw new BadInputException("its " + label + " block is damaged");
      }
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
    List<X509Certificate> found = new ArrayList<>();
    for (Block block : blocks()) {
      if (block.label().endsWith("CERTIFICATE")) {
        found.add(BadInputException.at(name, () -> certificate(block)));
      }
    }
    if (found.isEmpty()) {
      throw new BadInputException(name, "it has no \"BEGIN CERTIFICATE\" block");
    }
    return found;
  }

  List<Block> blocks() {
    List<Block> blocks = new ArrayList<>();
    StringBuilder base64 = new StringBuilder();
    String label = null;
    String cipher = "";
    for (String line : text().lines().map(String::strip).toList()) {
      if (line.startsWith(BEGIN)) {
        requireEnded(label);
        label = line.substring(BEGIN.length()).replace("-", "");
        cipher = "";
        base64.setLength(0);
      } else if (label != null && line.startsWith("-----END ")) {
        blocks.add(new Block(label, cipher, base64.toString()));
        label = null;
      } else if (line.startsWith("DEK-Info:")) {
        cipher = line.substring(line.indexOf(':') + 1).strip();
      } else if (label != null && line.indexOf(':') < 0) {
        base64.append(line);
      }
    }
    requireEnded(label);
    return blocks;
  }

  private void requireEnded(@Nullable String label) {
    if (label != null) {
      throw new BadInputException(name, "its " + label + " block has no END line");
    }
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

  private static X509Certificate certificate(Block block) {
    try {
      return (X509Certificate)
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(block.bytes()));
    } catch (CertificateException e) {
      throw new BadInputException("its " + block.label() + " block is damaged");
    }
  }
}
