package io.loadctl.traffic.targets;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.List;
import java.util.Optional;

/** A URL scheme. A protocol has one, or two where it can run inside TLS. A local one has port 0. */
public record Scheme(String label, int defaultPort, Protocol protocol) {
  public static List<Scheme> all() {
    return Descriptors.of(Protocol.class).flatMap(protocol -> protocol.schemes().stream()).toList();
  }

  /** The scheme with this label, in any letter case. */
  public static Optional<Scheme> find(String label) {
    return all().stream().filter(each -> each.label.equalsIgnoreCase(label)).findFirst();
  }

  static Scheme parse(String label) {
    return find(label)
        .orElseThrow(
            () ->
                new BadInputException(
                    Suggestions.unknown(
                        "scheme", label, all().stream().map(Scheme::label).toList())));
  }

  /** Whether it has a host and a port, rather than a place on the agent's own machine. */
  public boolean isNetwork() {
    return defaultPort != 0;
  }

  public boolean usesTls() {
    return label.endsWith("tls") || label.endsWith("https");
  }
}
