package io.loadctl.coordinator.run;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import java.util.ArrayList;
import java.util.List;

/**
 * All that take part in a run besides its agents. The run starts when all agree. They end one after
 * the other, so the feeds, which come last, go on sampling while the observers drain.
 */
public final class ObservationList implements Observation {
  private final List<Observation> parts;

  private ObservationList(List<Observation> parts) {
    this.parts = parts;
  }

  /** Only the observers' part is saved for the next leader. */
  public static Source of(Source observers, Source feeds) {
    return new Source() {
      @Override
      public Observation open(String runId, RunSpec spec, ByteString saved, Runnable wake) {
        return new ObservationList(
            List.of(
                spec.getVerifyCount() == 0
                    ? new Unobserved()
                    : observers.open(runId, spec, saved, wake),
                feeds.open(runId, spec, ByteString.EMPTY, wake)));
      }

      @Override
      public List<ObserverHello> sinks() {
        return observers.sinks();
      }
    };
  }

  @Override
  public Step step(Progress run) {
    boolean proceed = true;
    String failure = "";
    List<String> events = new ArrayList<>();
    for (Observation part : parts) {
      Stage stage = run.stage() == Stage.DRAINING && !proceed ? Stage.RUNNING : run.stage();
      Step step =
          part.step(
              new Progress(stage, run.nowNanos(), run.startNanos(), run.stopped(), run.senders()));
      proceed &= step.proceed();
      failure = failure.isEmpty() ? step.failure() : failure;
      events.addAll(step.events());
    }
    return new Step(proceed, failure, events);
  }

  @Override
  public boolean hasStoppedLooking() {
    return parts.stream().anyMatch(Observation::hasStoppedLooking);
  }

  @Override
  public int markers(int holder) {
    return parts.stream().mapToInt(part -> part.markers(holder)).max().orElse(0);
  }

  @Override
  public void describe(RunReport.Builder report, Progress progress, boolean last) {
    parts.forEach(part -> part.describe(report, progress, last));
  }

  @Override
  public ByteString save() {
    return parts.get(0).save();
  }

  @Override
  public void close(boolean over) {
    parts.forEach(part -> part.close(over));
  }
}
