package io.loadctl.traffic.targets;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the descriptors. They live with their protocols, in a module that depends on this one. */
public final class Descriptors {
  private static final List<Descriptor> ALL =
      ServiceLoader.load(Registry.class, Descriptors.class.getClassLoader())
          .findFirst()
          .orElseThrow()
          .descriptors();

  private Descriptors() {}

  /** The service that lists them, in the order in which help and errors name them. */
  public interface Registry {
    List<Descriptor> descriptors();
  }

  public static <D extends Descriptor> Stream<D> of(Class<D> kind) {
    return ALL.stream().filter(kind::isInstance).map(kind::cast);
  }

  /** Such as "an OTLP, Loki or HEC target". */
  public static String anyTarget(Predicate<Protocol> wanted) {
    String names =
        either(of(Protocol.class).filter(wanted).map(protocol -> protocol.facts().name()));
    return (names.matches("[AEIOUH].*") ? "an " : "a ") + names + " target";
  }

  /** Such as "a, b or c". */
  public static String either(Stream<String> words) {
    return words.distinct().collect(joining(", ")).replaceFirst(", (?=[^,]*$)", " or ");
  }
}
