package io.loadctl.coordinator.schedule;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.ListSchedulesRequest;
import io.loadctl.proto.v1.ListSchedulesResponse;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.RunScheduleResponse;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.proto.v1.ScheduleRef;
import io.loadctl.proto.v1.SchedulesGrpc;
import io.loadctl.traffic.input.BadInputException;
import java.util.function.Supplier;

/** The catalog over gRPC. */
final class ScheduleService extends SchedulesGrpc.SchedulesImplBase {
  private final ScheduleCatalog catalog;

  ScheduleService(ScheduleCatalog catalog) {
    this.catalog = catalog;
  }

  @Override
  public void addSchedule(AddScheduleRequest request, StreamObserver<ScheduleInfo> answer) {
    reply(answer, () -> catalog.add(request));
  }

  @Override
  public void listSchedules(
      ListSchedulesRequest request, StreamObserver<ListSchedulesResponse> answer) {
    reply(answer, () -> ListSchedulesResponse.newBuilder().addAllSchedules(catalog.list()).build());
  }

  @Override
  public void pauseSchedule(ScheduleRef request, StreamObserver<ScheduleInfo> answer) {
    reply(answer, () -> catalog.pause(request.getName()));
  }

  @Override
  public void resumeSchedule(ScheduleRef request, StreamObserver<ScheduleInfo> answer) {
    reply(answer, () -> catalog.resume(request.getName()));
  }

  @Override
  public void runSchedule(RunScheduleRequest request, StreamObserver<RunScheduleResponse> answer) {
    reply(answer, () -> RunScheduleResponse.newBuilder().setRunId(catalog.run(request)).build());
  }

  @Override
  public void removeSchedule(ScheduleRef request, StreamObserver<ScheduleRef> answer) {
    reply(
        answer,
        () -> {
          catalog.remove(request.getName());
          return request;
        });
  }

  private static <T> void reply(StreamObserver<T> answer, Supplier<T> call) {
    try {
      answer.onNext(call.get());
      answer.onCompleted();
    } catch (BadInputException e) {
      answer.onError(Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asException());
    } catch (StatusRuntimeException e) {
      answer.onError(e);
    }
  }
}
