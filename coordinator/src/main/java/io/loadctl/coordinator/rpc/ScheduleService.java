package io.loadctl.coordinator.rpc;

import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.schedule.ScheduleCatalog;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.ListSchedulesRequest;
import io.loadctl.proto.v1.ListSchedulesResponse;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.RunScheduleResponse;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.proto.v1.ScheduleRef;
import io.loadctl.proto.v1.SchedulesGrpc;

/** The catalog of schedules over gRPC. */
public final class ScheduleService extends SchedulesGrpc.SchedulesImplBase {
  private final ScheduleCatalog catalog;

  public ScheduleService(ScheduleCatalog catalog) {
    this.catalog = catalog;
  }

  @Override
  public void addSchedule(AddScheduleRequest request, StreamObserver<ScheduleInfo> answer) {
    UnaryResponses.give(answer, () -> catalog.add(request));
  }

  @Override
  public void listSchedules(
      ListSchedulesRequest request, StreamObserver<ListSchedulesResponse> answer) {
    UnaryResponses.give(
        answer, () -> ListSchedulesResponse.newBuilder().addAllSchedules(catalog.list()).build());
  }

  @Override
  public void pauseSchedule(ScheduleRef request, StreamObserver<ScheduleInfo> answer) {
    UnaryResponses.give(answer, () -> catalog.pause(request.getName()));
  }

  @Override
  public void resumeSchedule(ScheduleRef request, StreamObserver<ScheduleInfo> answer) {
    UnaryResponses.give(answer, () -> catalog.resume(request.getName()));
  }

  @Override
  public void runSchedule(RunScheduleRequest request, StreamObserver<RunScheduleResponse> answer) {
    UnaryResponses.give(answer, () -> catalog.run(request));
  }

  @Override
  public void removeSchedule(ScheduleRef request, StreamObserver<ScheduleRef> answer) {
    UnaryResponses.give(answer, () -> catalog.remove(request.getName()));
  }
}
