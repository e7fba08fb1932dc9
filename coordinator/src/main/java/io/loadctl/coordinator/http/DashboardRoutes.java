package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.util.RawValue;
import io.loadctl.coordinator.export.RunPage;
import io.loadctl.coordinator.export.WebAssets;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.RunState;
import io.loadctl.proto.Versions;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.spec.SpecText;
import java.util.HashMap;
import java.util.Map;

/** The dashboard's files, and the calls that only it makes, which may change with any release. */
record DashboardRoutes(Runs runs, FormFields form) {
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html",
          "js", "text/javascript",
          "css", "text/css",
          "svg", "image/svg+xml");

  void addTo(Router router) {
    router
        .on("GET", "/", request -> file("dashboard/index.html"))
        .on("GET", "/static/*", request -> file(request.name()))
        .on("GET", "/static/view/*", request -> file("view/" + request.name()))
        .on("GET", "/static/dashboard/*", request -> file("dashboard/" + request.name()))
        .on("GET", "/api/dashboard/setup", request -> setup())
        .on(
            "POST",
            "/api/dashboard/preview",
            request -> FormPreview.of(request, SpecBody::read, spec -> spec))
        .on("GET", "/api/dashboard/runs/*", this::run);
  }

  private ApiResponse setup() {
    return ApiResponse.value(
        Map.of("version", Versions.release(), "embedded", form.embedded(), "keys", form.all()));
  }

  private ApiResponse run(ApiRequest request) {
    RunReport report = request.report(runs);
    Map<String, Object> page = new HashMap<>();
    page.put("report", new RawValue(ProtoJson.writeCompact(report)));
    page.put("command", SpecText.command(report.getSpec(), report.getCoordinator()));
    page.put("settings", RunPage.settings(report.getSpec()));
    page.put("adjustable", isAdjustable(report));
    form.copyOf(report.getSpec()).ifPresent(values -> page.put("form", values));
    return ApiResponse.value(page);
  }

  private static boolean isAdjustable(RunReport run) {
    try {
      Profiles.checkChange(run.getSpec(), "1");
      return RunState.of(run) == RunState.RUNNING;
    } catch (BadInputException e) {
      return false;
    }
  }

  private static ApiResponse file(String name) {
    String type = TYPES.get(name.substring(name.lastIndexOf('.') + 1));
    return WebAssets.find(name)
        .map(text -> ApiResponse.of(type + "; charset=utf-8", text))
        .orElseThrow(() -> new HttpStatusException(404, "there is no file " + name));
  }
}
