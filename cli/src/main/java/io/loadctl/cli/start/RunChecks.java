package io.loadctl.cli.start;

import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.policy.Policy;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.spec.Specs;
import java.util.List;
import java.util.Locale;

/** What is checked on this machine before a run is started, tried or scheduled. */
public final class RunChecks {
  private RunChecks() {}

  /** Resolves the run, prints its warnings, and refuses what this machine's policy forbids. */
  public static RunSpec resolve(UnresolvedRun unresolved) {
    RunSpec spec = unresolved.resolve();
    Specs.warnings(spec, unresolved.files())
        .forEach(warning -> System.err.println("warning: " + warning));
    if (!spec.getBuiltinSink()) {
      Policy policy = Policy.read();
      if (!policy.isEmpty()) {
        double rate = new Plan(spec, List.of()).rateOn(Math.max(1, spec.getAgents()));
        policy
            .refusal(spec, rate)
            .ifPresent(
                why -> {
                  throw new Failure(why);
                });
      }
    }
    return spec;
  }

  /**
   * A resolved spec for a dry run, which must leave none of the user's files on the coordinator.
   * The files have been checked here, and the resolved load already has what follows from them.
   */
  public static RunSpec withoutFiles(RunSpec resolved) {
    RunSpec.Builder spec = resolved.toBuilder().clearSyslogConf().clearSyslogDialect();
    if (spec.hasSearch()) {
      spec.getSearchBuilder().clearCa();
    }
    for (int index = 0; index < spec.getStreamsCount(); index++) {
      StreamSpec.Builder stream = spec.getStreamsBuilder(index);
      if (!stream.getContent().getTiming().isEmpty()) {
        // The lines' times go with the file. Their peak is what the fleet must have room for.
        double peak = Profiles.of(resolved, index, List.of()).peakRate();
        stream
            .getLoadBuilder()
            .clearTimetable()
            .clearSpeed()
            .setRate(String.format(Locale.ROOT, "%.9f", peak));
        stream.getContentBuilder().clearTiming();
      }
      if (stream.getWire().hasTls()) {
        stream.getWireBuilder().getTlsBuilder().clearCa().clearCert().clearKey();
      }
      stream.getContentBuilder().clearDictionary();
      if (stream.getContent().hasReplay()) {
        stream.getContentBuilder().clearReplay().clearReplayLoop().clearRetime().clearKeepHeader();
      }
    }
    return spec.build();
  }
}
