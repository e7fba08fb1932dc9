package io.loadctl.coordinator.rpc;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.replica.Replica;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.Done;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.PeersGrpc;
import io.loadctl.proto.v1.RelayedStart;
import io.loadctl.proto.v1.ReportIds;
import io.loadctl.proto.v1.RunRecords;
import io.loadctl.proto.v1.RunRef;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StartResponse;

/** What other members ask of this one. */
public final class PeersService extends PeersGrpc.PeersImplBase {
  private final Replica replica;
  private final Runs ownRuns;

  public PeersService(Replica replica, Runs ownRuns) {
    this.replica = replica;
    this.ownRuns = ownRuns;
  }

  @Override
  public void start(RelayedStart start, StreamObserver<StartResponse> answer) {
    UnaryResponses.give(answer, () -> ownRuns.start(start.getRequest(), start.getSchedule()));
  }

  @Override
  public void putReport(RunReport report, StreamObserver<Done> answer) {
    UnaryResponses.give(
        answer,
        () -> {
          if (!Runs.ID.matcher(report.getId()).matches()) {
            throw Status.INVALID_ARGUMENT.withDescription("not a run's id").asRuntimeException();
          }
          replica.keep(report);
          return Done.getDefaultInstance();
        });
  }

  @Override
  public void getReport(RunRef run, StreamObserver<RunReport> answer) {
    UnaryResponses.give(
        answer,
        () ->
            replica.archive().own(run.getRun()).orElseThrow(Status.NOT_FOUND::asRuntimeException));
  }

  @Override
  public void listReports(Done request, StreamObserver<ReportIds> answer) {
    UnaryResponses.give(answer, replica.archive()::ids);
  }

  @Override
  public void listRecords(Done request, StreamObserver<RunRecords> answer) {
    UnaryResponses.give(
        answer, () -> RunRecords.newBuilder().addAllRecords(replica.records()).build());
  }

  @Override
  public void fetchFile(FileRef ref, StreamObserver<FileChunk> answer) {
    replica.store().send(ref, answer);
  }

  @Override
  public void copyFile(FileRef ref, StreamObserver<Done> answer) {
    replica.files().fetchIfMissing(ref);
    UnaryResponses.give(answer, Done::getDefaultInstance);
  }
}
