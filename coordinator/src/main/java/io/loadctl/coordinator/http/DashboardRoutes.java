package io.loadctl.coordinator.http;

import io.loadctl.coordinator.export.RunPage;
import io.loadctl.coordinator.export.WebAssets;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.Protocol;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.spec.SpecKeys;
import java.util.Map;

/** The dashboard's files, and the calls that only it makes, which may change with any release. */
record DashboardRoutes(Runs runs, boolean embedded) {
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
        .on("POST", "/api/dashboard/preview", request -> FormPreview.of(request.body()))
        .on(
            "GET",
            "/api/dashboard/runs/*",
            request -> ApiResponse.of(ApiResponse.JSON, RunPage.json(runs.report(request.name()))));
  }

  private ApiResponse setup() {
    return ApiResponse.value(
        Map.of(
            "version", Protocol.release(),
            "embedded", embedded,
            "keys",
                SpecKeys.ALL.stream()
                    .filter(key -> !key.namesFile())
                    .map(DashboardRoutes::field)
                    .toList()));
  }

  private static Map<String, Object> field(SpecKey key) {
    return Map.of(
        "name", key.name(),
        "label", key.label(),
        "help", key.help(),
        "isSwitch", key.kind() == SpecKey.Kind.SWITCH,
        "isList", key.isRepeatable());
  }

  private static ApiResponse file(String name) {
    String type = TYPES.get(name.substring(name.lastIndexOf('.') + 1));
    return WebAssets.find(name)
        .map(text -> ApiResponse.of(type + "; charset=utf-8", text))
        .orElseThrow(() -> new HttpStatusException(404, "there is no file " + name));
  }
}
