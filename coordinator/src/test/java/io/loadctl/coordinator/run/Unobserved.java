package io.loadctl.coordinator.run;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.RunReport;
import java.util.List;

/** The observation of a run that verifies nothing, which never has to wait. */
public final class Unobserved implements Observation {
  @Override
  public Step step(Progress progress) {
    return new Step(true, "", List.of());
  }

  @Override
  public int markers(int holder) {
    return 0;
  }

  @Override
  public void describe(RunReport.Builder report, Progress progress, boolean last) {}

  @Override
  public ByteString save() {
    return ByteString.EMPTY;
  }

  @Override
  public void close() {}
}
