package io.loadctl.traffic.spec;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.format.Attribute;
import io.loadctl.traffic.pattern.Patterns;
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
                    .anyMatch(url -> Target.parse(url).protocol().regroups(stream.getContent())));
  }

  public static boolean tagsVary(ContentSpec content) {
    return content.getKeepHeader() || Patterns.startsLikePattern(content.getTag());
  }

  public static boolean hostsVary(ContentSpec content) {
    return content.getHosts() > 1 || Patterns.startsLikePattern(content.getHost());
  }

  public static boolean resourcesVary(ContentSpec content) {
    return content.getResourcesList().stream()
        .map(text -> text.substring(Attribute.nameOf(text).length() + 1))
        .anyMatch(Patterns::startsLikePattern);
  }
}
