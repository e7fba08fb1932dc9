package io.loadctl.cli.start;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.loadctl.cli.client.EmbeddedCluster;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.cli.terminal.Plans;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.Expectation;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.query.Queries;
import io.loadctl.traffic.spec.Redaction;
import io.loadctl.traffic.targets.Descriptors;
import io.loadctl.traffic.targets.Protocol;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a run would send, from whom and to where. */
final class DryRun {
  private static final int AGENTS_SHOWN = 20;

  private final RunSpec spec;
  private final List<String> agents;
  private final OptionalLong diskBytes;
  private boolean bounded = true;
  private long messages;
  private double bytes;

  DryRun(RunSpec spec, List<String> agents, FileSource files) {
    this.spec = spec;
    this.agents = agents;
    this.diskBytes =
        Descriptors.of(Protocol.class)
            .flatMapToLong(protocol -> protocol.greatestDiskBytes(spec, files).stream())
            .reduce(Long::sum);
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      long total = Profiles.of(spec, stream, List.of()).total();
      bounded &= total != Profile.ENDLESS;
      long all = total * (spec.getStreams(stream).getLoad().getPerAgent() ? agents.size() : 1);
      messages += all;
      bytes += all * Contents.meanBytes(spec, stream, files);
    }
  }

  static DryRun embedded(UnresolvedRun unresolved) {
    RunSpec resolved = RunChecks.resolve(unresolved.withSinkStandIn());
    EmbeddedCluster.checkSize(resolved);
    List<String> agents =
        IntStream.range(0, resolved.getAgents()).mapToObj(EmbeddedCluster::agentName).toList();
    return new DryRun(resolved, agents, unresolved.files());
  }

  String text() {
    String more =
        agents.size() > AGENTS_SHOWN
            ? " and " + Figures.count(agents.size() - AGENTS_SHOWN) + " more"
            : "";
    return String.join(
            "\n",
            "DRY RUN  nothing was sent",
            "",
            "plan      " + Plans.describe(spec, agents.size()),
            "agents    "
                + Figures.printable(
                    String.join(", ", agents.subList(0, Math.min(AGENTS_SHOWN, agents.size()))))
                + more,
            "targets   " + String.join(", ", targets()) + places(),
            "messages  " + (bounded ? Figures.count(messages) : "not bounded by the plan"),
            "bytes     " + (bounded ? "about " + Figures.bytes(bytes) : "not bounded by the plan"))
        + (diskBytes.isEmpty()
            ? ""
            : "\ndisk      at most "
                + Figures.bytes((double) diskBytes.getAsLong())
                + " of container logs on each agent")
        + (spec.getQueriesCount() == 0
            ? ""
            : "\nqueries   %s, each at %s"
                .formatted(
                    String.join(", ", Queries.names(spec)),
                    Figures.rate(Queries.order(spec).getRate())));
  }

  String json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("dry_run", true);
    agents.forEach(json.putArray("agents")::add);
    targets().forEach(json.putArray("targets")::add);
    diskBytes.ifPresent(most -> json.put("disk_bytes_per_agent", most));
    if (bounded) {
      json.put("messages", messages).put("bytes", Math.round(bytes));
    }
    return json.putRawValue("spec", new RawValue(ProtoJson.writeCompact(Redaction.of(spec))))
        .toPrettyString();
  }

  private String places() {
    return NamedPlaces.of(spec).stream()
        .filter(place -> place.hasOwnName() || !place.expectation().isAll())
        .map(
            place ->
                "%s%s must get %s"
                    .formatted(
                        place.name(),
                        place.hasOwnName() ? " (" + place.where() + ")" : "",
                        selected(place.expectation())))
        .map(line -> "\nplace     " + Figures.printable(line))
        .collect(Collectors.joining());
  }

  private static String selected(Expectation expectation) {
    if (expectation.isNothing()) {
      return "nothing";
    }
    return expectation.isAll() ? "all messages" : "only " + expectation.selector();
  }

  private List<String> targets() {
    return spec.getBuiltinSink() ? List.of("the built-in sink") : Plans.targets(spec);
  }
}
