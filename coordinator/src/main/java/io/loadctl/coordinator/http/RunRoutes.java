package io.loadctl.coordinator.http;

import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.coordinator.export.ReportFormat;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The API's routes for runs and agents. */
record RunRoutes(Runs runs) {
  void addTo(Router router) {
    router
        .on("GET", "/api/v1/agents", request -> ApiResponse.messages(runs.agents()))
        .on("GET", "/api/v1/runs", this::list)
        .on("POST", "/api/v1/runs", this::start)
        .on("GET", "/api/v1/runs/*", request -> ApiResponse.message(request.report(runs)))
        .on("POST", "/api/v1/runs/*/adjust", this::adjust)
        .on("POST", "/api/v1/runs/*/stop", this::stop)
        .on("POST", "/api/v1/stop-all", this::stop)
        .on("GET", "/api/v1/compare", this::compare);
    for (ReportFormat format : ReportFormat.values()) {
      String extension = "." + format.name().toLowerCase(Locale.ROOT);
      router.on(
          "GET",
          "/api/v1/runs/*/report" + extension,
          request -> {
            RunReport report = request.report(runs);
            return new ApiResponse(
                200, format.mediaType(), format.render(report), report.getId() + extension);
          });
    }
  }

  private ApiResponse list(ApiRequest request) {
    Map<String, String> query = request.query("name", "schedule", "limit");
    long limit =
        BadInputException.at("limit", () -> Amounts.count(query.getOrDefault("limit", "100")));
    return ApiResponse.messages(
        runs.list(
            ListRunsRequest.newBuilder()
                .setName(query.getOrDefault("name", ""))
                .setSchedule(query.getOrDefault("schedule", ""))
                .setLimit((int) Math.min(limit, Integer.MAX_VALUE))
                .build()));
  }

  private ApiResponse start(ApiRequest request) throws IOException {
    Map<String, String> query = request.query("dry_run", "run_id");
    String dryRun = query.getOrDefault("dry_run", "false");
    if (!List.of("true", "false").contains(dryRun)) {
      throw new BadInputException("dry_run", "write true or false");
    }
    StartRequest start =
        StartRequest.newBuilder()
            .setSpec(SpecBody.read(request.body()))
            .setRunId(query.getOrDefault("run_id", ""))
            .setDryRun(dryRun.equals("true"))
            .setStartedBy(request.caller())
            .build();
    return ApiResponse.message(runs.start(start)).withStatus(start.getDryRun() ? 200 : 201);
  }

  private ApiResponse adjust(ApiRequest request) throws IOException {
    String rate = new SpecBody("rate", request.body().path("rate")).text();
    String id =
        runs.adjust(AdjustRequest.newBuilder().setRun(request.name()).setRate(rate).build());
    return ApiResponse.value(Map.of("run_id", id));
  }

  private ApiResponse stop(ApiRequest request) {
    StopRequest stop =
        StopRequest.newBuilder()
            .setRun(request.name())
            .setAll(request.name().isEmpty())
            .setStoppedBy(request.caller())
            .build();
    return ApiResponse.value(Map.of("run_ids", runs.stop(stop)));
  }

  private ApiResponse compare(ApiRequest request) {
    Map<String, String> query = request.query("a", "b", "tolerance");
    String a = query.get("a");
    String b = query.get("b");
    if (a == null || b == null) {
      throw new BadInputException("name two runs, as in compare?a=nightly&b=latest");
    }
    String tolerance = query.get("tolerance");
    double percent =
        tolerance == null
            ? Comparisons.DEFAULT_TOLERANCE_PERCENT
            : BadInputException.at("tolerance", () -> Comparisons.tolerance(tolerance));
    return ApiResponse.message(Comparisons.of(runs.report(a), runs.report(b), percent));
  }
}
