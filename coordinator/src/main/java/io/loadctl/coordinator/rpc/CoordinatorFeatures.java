package io.loadctl.coordinator.rpc;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.fleet.FeatureCheck;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.ListFeaturesRequest;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.message.StampChoice;
import io.loadctl.traffic.spec.Features;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Keeps a spec from a coordinator that would ignore some of it. */
public final class CoordinatorFeatures {
  private static final long DEADLINE_SECONDS = 30;

  private CoordinatorFeatures() {}

  /**
   * The spec to send on this channel: without the second stamp if the coordinator lacks it and the
   * run can do without. A spec that the first release could run costs no call.
   *
   * @throws StatusRuntimeException FAILED_PRECONDITION, naming what the coordinator lacks
   */
  public static RunSpec fit(RunSpec spec, Channel coordinator) {
    if (Features.neededByCoordinator(spec).isEmpty()) {
      return spec;
    }
    List<String> announced = ask(coordinator);
    RunSpec fitted = Features.lacksSecondStamp(announced) ? StampChoice.withoutWanted(spec) : spec;
    FeatureCheck.requireOfCoordinator(fitted, announced);
    return fitted;
  }

  private static List<String> ask(Channel coordinator) {
    try {
      return ControlGrpc.newBlockingStub(coordinator)
          .withDeadlineAfter(DEADLINE_SECONDS, TimeUnit.SECONDS)
          .listFeatures(ListFeaturesRequest.getDefaultInstance())
          .getFeaturesList();
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() == Status.Code.UNIMPLEMENTED) {
        return List.of();
      }
      throw e;
    }
  }
}
