package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Message;
import io.loadctl.coordinator.schedule.ScheduleCatalog;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The API's routes for schedules. */
record ScheduleRoutes(ScheduleCatalog catalog) {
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
        .on("GET", "/api/v1/schedules", request -> ApiResponse.messages(catalog.list()))
        .on("PUT", "/api/v1/schedules/*", this::put)
        .on("DELETE", "/api/v1/schedules/*", named(catalog::remove))
        .on("POST", "/api/v1/schedules/*/pause", named(catalog::pause))
        .on("POST", "/api/v1/schedules/*/resume", named(catalog::resume))
        .on("POST", "/api/v1/schedules/*/run", this::run);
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
    return ApiResponse.message(catalog.add(add));
  }

  private ApiResponse run(ApiRequest request) {
    RunScheduleRequest run =
        RunScheduleRequest.newBuilder()
            .setName(request.name())
            .setRunId(request.query("run_id").getOrDefault("run_id", ""))
            .setStartedBy(request.caller())
            .build();
    return ApiResponse.message(catalog.run(run)).withStatus(201);
  }

  private static Router.Handler named(Function<String, Message> action) {
    return request -> ApiResponse.message(action.apply(request.name()));
  }
}
