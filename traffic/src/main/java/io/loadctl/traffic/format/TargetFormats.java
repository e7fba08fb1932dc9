package io.loadctl.traffic.format;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Which format a stream's targets expect, and which formats and fields they take. */
public final class TargetFormats {
  private static final List<String> HEC_RESOURCES =
      List.of("host", "source", "sourcetype", "index");

  private TargetFormats() {}

  /**
   * The format for a stream that names none.
   *
   * @param otherwise what follows from the stream's text and header flags alone
   * @param isObject whether the text is a JSON object already, which an HTTP endpoint takes as it
   *     is
   */
  public static Format usual(List<Target> targets, Format otherwise, BooleanSupplier isObject) {
    if (!targets.isEmpty() && targets.stream().allMatch(t -> t.protocol().hasOwnFields())) {
      return Format.RAW;
    }
    if (targets.stream().noneMatch(target -> target.protocol() == Protocol.HTTP)) {
      return otherwise;
    }
    if (targets.stream().anyMatch(target -> target.isEndpoint("/gelf"))) {
      return Format.GELF;
    }
    return otherwise == Format.RAW && isObject.getAsBoolean() ? Format.RAW : Format.JSON;
  }

  /** Refuses a format, resource or attribute that the targets have no place for. */
  public static void check(Format format, ContentSpec spec, List<Target> targets) {
    for (Target target : targets) {
      checkFormat(format, target);
      spec.getResourcesList().forEach(each -> checkResource(Attribute.nameOf(each), target));
      if (target.protocol() == Protocol.LOKI) {
        spec.getAttributesList().forEach(each -> checkLabel("--attribute", Attribute.nameOf(each)));
      }
    }
    boolean ownFields = targets.stream().anyMatch(target -> target.protocol().hasOwnFields());
    if (spec.getResourcesCount() > 0 && !ownFields) {
      throw new BadInputException(
          "--resource", "it needs an OTLP, Loki, HEC, Kafka, Forward or Beats target; see --host");
    }
    if (spec.getAttributesCount() > 0 && !ownFields && !format.isJson()) {
      throw new BadInputException(
          "--attribute",
          "the format " + format.label() + " has no place for it; use --sd, or --format json");
    }
  }

  private static void checkFormat(Format format, Target target) {
    boolean syslog = format == Format.RFC3164 || format == Format.RFC5424;
    if (syslog && target.isEndpoint("/_bulk")) {
      throw new BadInputException("--format", target + " takes JSON documents; use json");
    }
    if (format.isJson() && target.protocol() == Protocol.JOURNALD) {
      throw new BadInputException("--format", "journald takes fields of its own; leave it out");
    }
  }

  private static void checkResource(String name, Target target) {
    switch (target.protocol()) {
      case LOKI -> checkLabel("--resource", name);
      case HEC -> checkKnown(name, "HEC field", HEC_RESOURCES);
      case KAFKA -> checkKnown(name, "Kafka field", List.of("key"));
      default -> {}
    }
  }

  private static void checkKnown(String name, String kind, List<String> known) {
    if (!known.contains(name)) {
      throw new BadInputException("--resource", Suggestions.unknown(kind, name, known));
    }
  }

  private static void checkLabel(String flag, String name) {
    if (!name.matches("[A-Za-z_]\\w*")) {
      throw new BadInputException(
          flag,
          "Loki takes no name like \"%s\"; use letters, digits and _, with no digit first"
              .formatted(name));
    }
  }
}
