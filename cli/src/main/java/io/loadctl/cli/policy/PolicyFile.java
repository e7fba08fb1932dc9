package io.loadctl.cli.policy;

import io.loadctl.cli.scenario.YamlFile;
import io.loadctl.protocols.transport.TargetPolicy;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.profile.Rate;
import io.loadctl.traffic.spec.InputNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** What one policy file says. */
record PolicyFile(Optional<TargetPolicy> targets, Optional<RateLimit> maxRate) {
  private static final List<String> KEYS = List.of("allow-target", "deny-target", "max-rate");

  /** In messages a second, with the file and line that say so. */
  record RateLimit(double perSecond, String where) {}

  static PolicyFile read(Path file) {
    // No variable is filled in, since whoever runs the command could then widen the policy.
    YamlFile yaml =
        new YamlFile(
            file,
            name -> {
              throw new BadInputException(
                  file.toString(), "a policy reads no variables; write the value of " + name);
            });
    List<TargetPolicy.Line> allow = null;
    List<TargetPolicy.Line> deny = null;
    RateLimit limit = null;
    for (InputNode.Entry entry : yaml.root().entries()) {
      InputNode value = entry.value();
      switch (entry.name()) {
        case "allow-target" -> allow = lines(value);
        case "deny-target" -> deny = lines(value);
        case "max-rate" -> limit = limit(value.where(), value.text());
        default ->
            throw new BadInputException(
                entry.key().where(), Suggestions.unknown("key", entry.name(), KEYS));
      }
    }
    return new PolicyFile(
        allow == null && deny == null
            ? Optional.empty()
            : Optional.of(
                new TargetPolicy(file.toString(), allow, deny == null ? List.of() : deny)),
        Optional.ofNullable(limit));
  }

  private static List<TargetPolicy.Line> lines(InputNode value) {
    return value.items().stream()
        .map(node -> new TargetPolicy.Line(node.where(), node.text().strip()))
        .toList();
  }

  private static RateLimit limit(String where, String text) {
    Rate rate = BadInputException.at(where, () -> Rate.parse(text));
    if (rate.inBytes() || rate.isMax() || rate.perSecond() <= 0) {
      throw new BadInputException(where, "max-rate takes messages a second above 0, such as 50k");
    }
    return new RateLimit(rate.perSecond(), where);
  }
}
