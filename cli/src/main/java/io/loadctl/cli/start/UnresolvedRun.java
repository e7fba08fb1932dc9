package io.loadctl.cli.start;

import io.loadctl.cli.terminal.Plans;
import io.loadctl.coordinator.file.OutputFiles;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A run as the user described it: without defaults, with its files and the place of each value. */
public record UnresolvedRun(
    Settings run, Map<String, Settings> streams, LocalFiles files, RunSpec spec) {
  private static final String SINK_STAND_IN = "tcp://localhost";

  /** A run with one stream. */
  public static UnresolvedRun of(Settings settings) {
    return of(settings, Map.of("", settings), new LocalFiles());
  }

  static UnresolvedRun of(Settings run, Map<String, Settings> streams, LocalFiles files) {
    return new UnresolvedRun(run, streams, files, run.toSpec(streams, files));
  }

  /** Refuses outputs that would overwrite the run's inputs, or a log that it writes or verifies. */
  public void checkOutputs(List<Path> reports) {
    List<Path> used = new ArrayList<>(files.inputs());
    for (String url : Plans.targets(spec)) {
      if (url.strip().matches("(?is)file:.+")) {
        Path log = Path.of(BadInputException.at("--target", () -> Target.parse(url)).path());
        OutputFiles.checkDistinct("--target", log, files.inputs());
        used.add(log);
      }
    }
    for (String entry : spec.getVerifyList()) {
      if (BadInputException.at("--verify", () -> Place.parse(entry)) instanceof Place.File log) {
        used.add(log.path());
      }
    }
    reports.forEach(report -> OutputFiles.checkDistinct("--report", report, used));
  }

  /** The same run with a changed spec. */
  public UnresolvedRun with(RunSpec changed) {
    return new UnresolvedRun(run, streams, files, changed);
  }

  /** For checking only. The built-in sink has no port until it listens, so it gets a stand-in. */
  public UnresolvedRun withSinkStandIn() {
    RunSpec.Builder changed = spec.toBuilder();
    for (StreamSpec.Builder stream : changed.getStreamsBuilderList()) {
      if (stream.getWire().getTargetsCount() == 0) {
        stream.getWireBuilder().addTargets(SINK_STAND_IN);
        changed.setBuiltinSink(true).clearVerify().addVerify(SINK_STAND_IN);
      }
    }
    return with(changed.build());
  }

  /** {@link Specs#resolve}, with errors that point at the scenario's line where it has one. */
  public RunSpec resolve() {
    try {
      return Specs.resolve(spec, files);
    } catch (BadInputException e) {
      throw relocate(e);
    }
  }

  private BadInputException relocate(BadInputException e) {
    for (Map.Entry<String, Settings> stream : streams.entrySet()) {
      String prefix = "stream " + stream.getKey() + ", ";
      boolean named = e.where().startsWith(prefix);
      String place = named ? e.where().substring(prefix.length()) : e.where();
      for (SpecKey key : SpecKeys.ALL) {
        Optional<Settings.Value> value = (named ? stream.getValue() : run).first(key.name());
        if (value.isPresent() && (place + ",").startsWith(key.flag() + ",")) {
          return new BadInputException(
              value.get().where() + place.substring(key.flag().length()), e.problem());
        }
      }
    }
    return e;
  }
}
