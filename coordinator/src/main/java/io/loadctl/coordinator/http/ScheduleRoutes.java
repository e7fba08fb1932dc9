package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.FieldDescriptor;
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
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.UnaryOperator;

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
          "keep_webhook",
          "version");

  void addTo(Router router) {
    router
        .on("GET", "/api/v1/schedules", request -> ApiResponse.messages(catalog.list()))
        .on("PUT", "/api/v1/schedules/*", this::put)
        .on("PATCH", "/api/v1/schedules/*", this::patch)
        .on("DELETE", "/api/v1/schedules/*", named(catalog::remove))
        .on("POST", "/api/v1/schedules/*/pause", named(catalog::pause))
        .on("POST", "/api/v1/schedules/*/resume", named(catalog::resume))
        .on("POST", "/api/v1/schedules/*/run", this::run);
  }

  private ApiResponse put(ApiRequest request) throws IOException {
    ObjectNode body = request.body();
    Schedule.Builder schedule = withFields(Schedule.newBuilder().setName(request.name()), body);
    AddScheduleRequest.Builder add =
        AddScheduleRequest.newBuilder()
            .setSchedule(schedule.setSpec(SpecBody.read(spec(body))))
            .setReplace(request.truth("replace", true))
            .setKeepWebhook(body.path("keep_webhook").asBoolean())
            .setAddedBy(request.caller());
    version(body).ifPresent(add::setVersion);
    return ApiResponse.message(catalog.add(add.build()));
  }

  private ApiResponse patch(ApiRequest request) throws IOException {
    request.query();
    ObjectNode body = request.body();
    UnaryOperator<Schedule> change =
        stored -> {
          Schedule.Builder schedule = withFields(stored.toBuilder(), body);
          if (body.has("spec")) {
            schedule.setSpec(SpecBody.patch(stored.getSpec(), spec(body)));
          }
          return schedule.build();
        };
    return ApiResponse.message(
        catalog.change(request.name(), version(body), request.caller(), change));
  }

  /** Sets the text fields that the body names. Null takes one back to its default. */
  private static Schedule.Builder withFields(Schedule.Builder schedule, ObjectNode body) {
    for (Map.Entry<String, JsonNode> entry : body.properties()) {
      String key = entry.getKey();
      if (!KEYS.contains(key)) {
        throw new BadInputException(Suggestions.unknown("key", key, KEYS));
      }
      FieldDescriptor field = Schedule.getDescriptor().findFieldByName(key);
      if (field != null && field.getType() == FieldDescriptor.Type.STRING) {
        JsonNode value = entry.getValue();
        schedule.setField(field, value.isNull() ? "" : new SpecBody(key, value).text());
      }
    }
    return schedule;
  }

  private static ObjectNode spec(ObjectNode body) {
    if (body.path("spec") instanceof ObjectNode spec) {
      return spec;
    }
    throw new BadInputException("spec", "expected an object with the run's settings");
  }

  private static OptionalInt version(ObjectNode body) {
    JsonNode version = body.path("version");
    if (version.isMissingNode()) {
      return OptionalInt.empty();
    }
    BadInputException.require(
        version.isInt(), "version", "expected the number that the list of schedules shows");
    return OptionalInt.of(version.intValue());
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
