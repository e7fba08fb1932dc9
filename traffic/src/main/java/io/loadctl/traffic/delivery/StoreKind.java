package io.loadctl.traffic.delivery;

import io.loadctl.traffic.targets.Descriptor;
import io.loadctl.traffic.targets.Descriptors;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/** The descriptor of a server that keeps messages, from which a run reads them back. */
public interface StoreKind extends Descriptor {
  /** The kind that an entry of {@code --verify} names by its scheme. */
  static Optional<StoreKind> of(String entry) {
    String scheme = entry.strip().replaceFirst("(?s):.*", "").toLowerCase(Locale.ROOT);
    return Descriptors.of(StoreKind.class)
        .filter(kind -> kind.storeFacts().schemes().contains(scheme))
        .findFirst();
  }

  static String usages() {
    return Descriptors.either(
        Descriptors.of(StoreKind.class).map(kind -> kind.storeFacts().usage()));
  }

  StoreFacts storeFacts();

  /** Refuses a malformed entry. */
  void checkEntry(String entry);

  /** Whether a search finds a message whose own time is this far from when it was sent. */
  default boolean searchesAt(Duration shift) {
    return true;
  }

  /** An example of a target, for a store whose own schemes take no load. */
  default Optional<String> howToSend() {
    return Optional.empty();
  }
}
