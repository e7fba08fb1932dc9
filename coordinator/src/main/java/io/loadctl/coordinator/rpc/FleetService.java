package io.loadctl.coordinator.rpc;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.leader.Leadership;
import io.loadctl.coordinator.replica.SharedFiles;
import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.proto.v1.CoordinatorMessage;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRequest;
import io.loadctl.proto.v1.FleetGrpc;

/** What agents call, on the leader. */
public final class FleetService extends FleetGrpc.FleetImplBase {
  private final Leadership leadership;
  private final SharedFiles files;

  public FleetService(Leadership leadership, SharedFiles files) {
    this.leadership = leadership;
    this.files = files;
  }

  @Override
  public StreamObserver<AgentMessage> join(StreamObserver<CoordinatorMessage> answers) {
    return new AgentStream(leadership, (ServerCallStreamObserver<CoordinatorMessage>) answers);
  }

  @Override
  public void fetchFile(FileRequest request, StreamObserver<FileChunk> answer) {
    try {
      if (leadership.require().mayFetch(request)) {
        files.send(request.getFile(), answer);
      } else {
        answer.onError(
            Status.PERMISSION_DENIED
                .withDescription("no run of this agent uses that file")
                .asException());
      }
    } catch (StatusRuntimeException noLeader) {
      answer.onError(noLeader);
    }
  }
}
