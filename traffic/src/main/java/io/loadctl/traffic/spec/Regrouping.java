package io.loadctl.traffic.spec;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.format.Attribute;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.pattern.Patterns;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;

/**
 * Some protocols name a resource, stream or tag once in a request, with all its messages. Where
 * those vary, the sender itself changes the order of the messages.
 */
public final class Regrouping {
  private Regrouping() {}

  /** Whether any stream of a resolved spec may do so. */
  public static boolean occursIn(RunSpec spec) {
    return spec.getStreamsList().stream()
        .anyMatch(
            stream ->
                stream.getWire().getTargetsList().stream()
                    .anyMatch(url -> occurs(Target.parse(url).protocol(), stream.getContent())));
  }

  private static boolean occurs(Protocol protocol, ContentSpec content) {
    boolean tags = content.getKeepHeader() || Patterns.startsLikePattern(content.getTag());
    boolean hosts = content.getHosts() > 1 || Patterns.startsLikePattern(content.getHost());
    boolean resources =
        content.getResourcesList().stream()
            .map(text -> text.substring(Attribute.nameOf(text).length() + 1))
            .anyMatch(Patterns::startsLikePattern);
    return switch (protocol) {
      case FORWARD -> tags;
      case OTLP_GRPC, OTLP_HTTP -> tags || hosts || resources;
      case LOKI ->
          content.getResourcesCount() > 0
              ? resources
              : tags || hosts || Contents.hasSeveralLevels(content);
      default -> false;
    };
  }
}
