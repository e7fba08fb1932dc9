package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.util.RawValue;
import io.loadctl.coordinator.export.RunPage;
import io.loadctl.coordinator.schedule.ScheduleCatalog;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.traffic.spec.Redaction;
import java.io.IOException;
import java.util.Map;

/** The calls that only the dashboard's pages of a schedule make. */
record SchedulePageRoutes(ScheduleCatalog catalog, FormFields form) {
  void addTo(Router router) {
    router
        .on("GET", "/api/dashboard/schedules/*", this::schedule)
        .on("POST", "/api/dashboard/schedules/*/preview", this::preview)
        .on(
            "GET",
            "/api/dashboard/schedules/*/warnings",
            request -> ApiResponse.value(catalog.warnings(request.name())));
  }

  /** A schedule that is not there is an ordinary answer, since its page stays open. */
  private ApiResponse schedule(ApiRequest request) {
    return ApiResponse.value(
        catalog.list().stream()
            .filter(schedule -> schedule.getName().equals(request.name()))
            .findAny()
            .map(this::page)
            .orElse(Map.of()));
  }

  private Map<String, Object> page(ScheduleInfo schedule) {
    return Map.of(
        "schedule", new RawValue(ProtoJson.writeCompact(schedule)),
        "settings", RunPage.settings(schedule.getSpec()),
        "form", form.valuesOf(schedule.getSpec()));
  }

  private ApiResponse preview(ApiRequest request) throws IOException {
    RunSpec stored = catalog.spec(request.name());
    return FormPreview.of(request, changes -> SpecBody.patch(stored, changes), Redaction::of);
  }
}
