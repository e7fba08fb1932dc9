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
              .withHelp("How many agents send. Default: 1 embedded; required on a fleet.")
              .inForm("How many agents send: a number, or all."),
          new SpecKey("select", "K=V", LABELS, "select")
              .withHelp("Use only agents with this label.")
              .needs(Needs.FLEET),
          new SpecKey("min-agents", "N", COUNT, "min_agents")
              .withHelp("Fail the run when fewer agents remain. Default: 1."),
          new SpecKey("threads", "N", COUNT, "threads")
              .withHelp("Sender threads per process. Default: one per core."),
          new SpecKey("name", "NAME", TEXT, "name").withHelp("A name for the run.").wide(1));

  private FleetKeys() {}
}
