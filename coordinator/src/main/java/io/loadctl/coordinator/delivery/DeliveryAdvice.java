package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryOrBuilder;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Notes for loss that has a likely cause in how the run was set up, with what to do about it. */
final class DeliveryAdvice {
  private static final String FILE = "file:";

  private DeliveryAdvice() {}

  /** A relay that cuts a long message drops the stamp at its end. */
  static Optional<String> onCutMessages(DeliveryOrBuilder delivery) {
    if (delivery.getLost() + delivery.getUnconfirmed() == 0 || delivery.getCut() == 0) {
      return Optional.empty();
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "%,d without a stamp arrived, likely cut on the way; raise the pipeline's limit on"
                + " message size, use a smaller --size, or add --stamp-in start",
            delivery.getCut()));
  }

  /** Each place must see every message, so places that share them all seem to lose some. */
  static Optional<String> onSharedTraffic(List<Delivery> all) {
    List<Delivery> places = all.stream().filter(place -> !place.hasExpect()).toList();
    long sent = places.isEmpty() ? 0 : places.get(0).getExpected();
    if (places.size() < 2
        || places.stream().anyMatch(place -> place.getReceived() >= sent)
        || places.stream().mapToLong(Delivery::getReceived).sum() != sent) {
      return Optional.empty();
    }
    return Optional.of(
        "each --verify must see every message, but these %d seem to share them"
                .formatted(places.size())
            + wildcard(places.stream().map(Delivery::getObserver).toList())
                .map(pattern -> "; to count the files as one, use --verify '" + pattern + "'")
                .orElse("")
            + "; if each is meant to get a part, say which with --expect");
  }

  /** For {@code file:out/a/x.log} and {@code file:out/b/y.log}, a star for a, b, x and y. */
  private static Optional<String> wildcard(List<String> entries) {
    List<String[]> paths = entries.stream().map(entry -> entry.split("/", -1)).toList();
    int depth = paths.get(0).length;
    if (!entries.stream().allMatch(entry -> entry.startsWith(FILE))
        || paths.stream().anyMatch(path -> path.length != depth)) {
      return Optional.empty();
    }
    String pattern =
        IntStream.range(0, depth)
            .mapToObj(at -> common(paths.stream().map(path -> path[at]).toList()))
            .collect(Collectors.joining("/"));
    return Optional.of(pattern.startsWith(FILE) ? pattern : FILE + pattern);
  }

  private static String common(List<String> names) {
    String first = names.get(0);
    String extension = first.contains(".") ? first.substring(first.lastIndexOf('.')) : "";
    if (names.stream().allMatch(first::equals)) {
      return first;
    }
    return names.stream().allMatch(name -> name.endsWith(extension)) ? "*" + extension : "*";
  }
}
