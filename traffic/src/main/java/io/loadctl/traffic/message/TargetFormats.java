package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Descriptors;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Which format a stream's targets expect, and which formats and fields they take. */
final class TargetFormats {

  private TargetFormats() {}

  /**
   * The format for a stream that names none.
   *
   * @param otherwise what follows from the stream's text and header flags alone
   * @param isObject whether the text is a JSON object already, which an HTTP endpoint takes as it
   *     is
   */
  static Format usual(List<Target> targets, Format otherwise, BooleanSupplier isObject) {
    if (!targets.isEmpty()
        && targets.stream().allMatch(t -> t.protocol().has(Protocol.Trait.OWN_FIELDS))) {
      return Format.RAW;
    }
    BooleanSupplier staysRaw = () -> otherwise == Format.RAW && isObject.getAsBoolean();
    // Where targets ask for different formats, the most particular one suits them all.
    return targets.stream()
        .flatMap(target -> target.protocol().usualFormat(target, staysRaw).stream())
        .min(Comparator.comparing(format -> format != Format.GELF))
        .orElse(otherwise);
  }

  /** Refuses a format, resource or attribute that the targets have no place for. */
  static void check(Format format, ContentSpec spec, List<Target> targets) {
    targets.forEach(target -> target.protocol().checkContent(target, format, spec));
    boolean ownFields =
        targets.stream().anyMatch(target -> target.protocol().has(Protocol.Trait.OWN_FIELDS));
    if (spec.getResourcesCount() > 0 && !ownFields) {
      throw new BadInputException(
          "--resource",
          "it needs "
              + Descriptors.anyTarget(protocol -> protocol.has(Protocol.Trait.OWN_FIELDS))
              + "; see --host");
    }
    if (spec.getAttributesCount() > 0 && !ownFields && !format.isJson()) {
      throw new BadInputException(
          "--attribute",
          "the format " + format.label() + " has no place for it; use --sd, or --format json");
    }
  }
}
