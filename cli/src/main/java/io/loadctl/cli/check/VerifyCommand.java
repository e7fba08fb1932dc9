package io.loadctl.cli.check;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.observe.ChangeExample;
import io.loadctl.cli.start.Outcome;
import io.loadctl.cli.start.ReportOptions;
import io.loadctl.cli.start.SpecFlags;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.cli.terminal.Progress;
import io.loadctl.coordinator.check.RunCheck;
import io.loadctl.coordinator.export.ReportFiles;
import io.loadctl.observer.ChangedText;
import io.loadctl.observer.places.PlaceReaders;
import io.loadctl.proto.v1.AddCheckRequest;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl verify}. */
@Command(
    name = "verify",
    description = "Check a finished run against exports, archives and stores.",
    footer = {
      "%nExamples:",
      "  loadctl verify audit export.csv",
      "  loadctl verify audit archive=/srv/logs siem=export.csv --expect 'siem=*.err'",
      "  loadctl verify run.json kafka://broker:9092/logs --report proof.html"
    })
public final class VerifyCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "RUN",
      description = "An id, a name (its newest run), latest, or a .json report.")
  private String run = "";

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "[NAME=]WHERE",
      description =
          "A place that must hold the messages: a file or folder (with * and {date}), - for standard input, or a topic or store as in --verify.")
  private List<String> places = new ArrayList<>();

  @Mixin
  private SpecFlags rules =
      SpecFlags.only(
          "expect",
          "threshold",
          "no-thresholds",
          "forbid",
          "require",
          "search-field",
          "search-query",
          "search-header",
          "search-ca");

  @Mixin private ReportOptions reports = new ReportOptions();

  @Option(names = "--quiet", description = "Show no progress.")
  private boolean quiet;

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() throws InterruptedException {
    UnresolvedRun flags = rules.unresolved(null);
    UnresolvedRun asked =
        flags.with(flags.spec().toBuilder().addAllVerify(PlaceArguments.entries(places)).build());
    boolean isFile = ReportFiles.isFile(run);
    if (isFile) {
      asked.files().noteInput(run);
    }
    reports.check(asked);

    try (CoordinatorClient coordinator = client.open()) {
      RunCheck check =
          new RunCheck(
              isFile ? ReportFiles.read(Path.of(run)) : coordinator.report(run), asked.spec());
      Optional<ChangedText> changed = readPlaces(check, asked.files());
      RunReport checked = check.judge(Instant.now(), CoordinatorClient.user());

      int code = reports.conclude(new Outcome(checked, false), client.json(), System.out);
      changed.ifPresent(
          text ->
              System.err.println(
                  ChangeExample.of(text, check.spec(), checked.getId(), asked.files())));
      return keep(checked, coordinator) ? code : ExitCode.FAILED;
    }
  }

  private Optional<ChangedText> readPlaces(RunCheck check, FileSource files)
      throws InterruptedException {
    PlaceReaders readers =
        new PlaceReaders(ReaderContext.ofClient(files, new FleetClock()::nowNanos, 1));
    List<PlaceReading> all = new ArrayList<>();
    try (Progress progress = quiet ? null : Progress.onStandardError()) {
      for (ObserveOrder order : check.delivery().orders()) {
        all.add(new PlaceReading(order, check.delivery(), readers));
      }
      for (PlaceReading place : all) {
        place.read(progress);
      }
    } catch (IOException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
    return all.stream().flatMap(place -> place.changedText().stream()).findFirst();
  }

  /** Returns false if the history has the run and did not take the check. */
  private static boolean keep(RunReport checked, CoordinatorClient coordinator) {
    AddCheckRequest request =
        AddCheckRequest.newBuilder()
            .setRunId(checked.getId())
            .setCheck(RunCheck.checkOf(checked))
            .build();
    try {
      coordinator.control(stub -> stub.addCheck(request));
      return true;
    } catch (StatusRuntimeException e) {
      boolean elsewhere = e.getStatus().getCode() == Status.Code.NOT_FOUND;
      System.err.println(
          elsewhere
              ? "note: run %s is not in this history, so only --report keeps this check"
                  .formatted(checked.getId())
              : "error: the check was not kept with its run: " + Dialer.reason(e));
      return elsewhere;
    }
  }
}
