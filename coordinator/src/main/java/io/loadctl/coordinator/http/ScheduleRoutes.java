package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Message;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.ListSchedulesRequest;
import io.loadctl.proto.v1.ListSchedulesResponse;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.proto.v1.ScheduleRef;
import io.loadctl.proto.v1.SchedulesGrpc;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** The API's routes for schedules, which call the gRPC service's own methods. */
record ScheduleRoutes(SchedulesGrpc.AsyncService service) {
  private static final List<String> KEYS =
      List.of(
          "spec",
          "cron",
          "zone",
          "overlap",
          "missed",
          "webhook",
          "webhook_env",
          "webhook_on",
          "keep_webhook");

  void addTo(Router router) {
    router
        .on("GET", "/api/v1/schedules", request -> ApiResponse.messages(list()))
        .on("PUT", "/api/v1/schedules/*", this::put)
        .on("DELETE", "/api/v1/schedules/*", named(service::removeSchedule))
        .on("POST", "/api/v1/schedules/*/pause", named(service::pauseSchedule))
        .on("POST", "/api/v1/schedules/*/resume", named(service::resumeSchedule))
        .on("POST", "/api/v1/schedules/*/run", this::run);
  }

  List<ScheduleInfo> list() {
    ListSchedulesResponse all =
        call(service::listSchedules, ListSchedulesRequest.getDefaultInstance());
    return all.getSchedulesList();
  }

  private ApiResponse put(ApiRequest request) throws IOException {
    Schedule.Builder schedule = Schedule.newBuilder().setName(request.name());
    ObjectNode body = request.body();
    for (Map.Entry<String, JsonNode> entry : body.properties()) {
      String key = entry.getKey();
      if (!KEYS.contains(key)) {
        throw new BadInputException(Suggestions.unknown("key", key, KEYS));
      } else if (!key.equals("spec") && !key.equals("keep_webhook")) {
        schedule.setField(
            Schedule.getDescriptor().findFieldByName(key),
            new SpecBody(key, entry.getValue()).text());
      }
    }
    if (!(body.path("spec") instanceof ObjectNode spec)) {
      throw new BadInputException("spec", "expected an object with the run's settings");
    }
    AddScheduleRequest add =
        AddScheduleRequest.newBuilder()
            .setSchedule(schedule.setSpec(SpecBody.read(spec)))
            .setReplace(request.truth("replace", true))
            .setKeepWebhook(body.path("keep_webhook").asBoolean())
            .setAddedBy(request.caller())
            .build();
    return ApiResponse.message(call(service::addSchedule, add));
  }

  private ApiResponse run(ApiRequest request) {
    RunScheduleRequest run =
        RunScheduleRequest.newBuilder()
            .setName(request.name())
            .setRunId(request.query("run_id").getOrDefault("run_id", ""))
            .setStartedBy(request.caller())
            .build();
    return ApiResponse.message(call(service::runSchedule, run)).withStatus(201);
  }

  private static <A extends Message> Router.Handler named(
      BiConsumer<ScheduleRef, StreamObserver<A>> method) {
    return request ->
        ApiResponse.message(call(method, ScheduleRef.newBuilder().setName(request.name()).build()));
  }

  private static <Q, A extends Message> A call(
      BiConsumer<Q, StreamObserver<A>> method, Q question) {
    CompletableFuture<A> answer = new CompletableFuture<>();
    method.accept(
        question,
        new StreamObserver<>() {
          @Override
          public void onNext(A value) {
            answer.complete(value);
          }

          @Override
          public void onError(Throwable error) {
            answer.completeExceptionally(error);
          }

          @Override
          public void onCompleted() {}
        });
    try {
      return answer.orTimeout(1, TimeUnit.MINUTES).join();
    } catch (CompletionException e) {
      throw Status.fromThrowable(e).asRuntimeException();
    }
  }
}
