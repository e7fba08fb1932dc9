package io.loadctl.traffic.spec;

import static io.loadctl.traffic.spec.SpecKey.Kind.AGENTS;
import static io.loadctl.traffic.spec.SpecKey.Kind.COUNT;
import static io.loadctl.traffic.spec.SpecKey.Kind.LABELS;
import static io.loadctl.traffic.spec.SpecKey.Kind.TEXT;

import io.loadctl.traffic.spec.SpecKey.Needs;
import java.util.List;

/** The keys that say which agents send, and what the run is called. */
final class FleetKeys {
  static final List<SpecKey> ALL =
      List.of(
          new SpecKey("agents", "N|all", AGENTS, "agents")
              .withHelp(
                  "Send from this many agents. A fleet requires it. Default without a fleet: 1.")
              .inForm("How many agents send: a number, or all."),
          new SpecKey("select", "K=V", LABELS, "select")
              .withHelp("Use only agents that have this label.")
              .needs(Needs.FLEET),
          new SpecKey("min-agents", "N", COUNT, "min_agents")
              .withHelp("Fail the run when fewer agents remain. Default: 1."),
          new SpecKey("threads", "N", COUNT, "threads")
              .withHelp("Send from this many threads in each process. Default: one for each core."),
          new SpecKey("name", "NAME", TEXT, "name")
              .withHelp("Give the run a name, by which you can find and compare it later.")
              .wide(1));

  private FleetKeys() {}
}
