package io.loadctl.coordinator.rpc;

import io.grpc.Channel;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.leader.Leadership;
import io.loadctl.proto.v1.ListSinksRequest;
import io.loadctl.proto.v1.ListSinksResponse;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.SinkInfo;
import io.loadctl.proto.v1.SinksGrpc;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Lists the joined sinks, which only the leader knows. */
public final class SinksService extends SinksGrpc.SinksImplBase {
  private final Supplier<List<ObserverHello>> joined;
  private final BooleanSupplier leads;
  private final Supplier<Optional<Channel>> otherLeader;

  public SinksService(
      Supplier<List<ObserverHello>> joined,
      BooleanSupplier leads,
      Supplier<Optional<Channel>> otherLeader) {
    this.joined = joined;
    this.leads = leads;
    this.otherLeader = otherLeader;
  }

  public List<SinkInfo> list() {
    if (leads.getAsBoolean()) {
      return joined.get().stream()
          .map(
              hello ->
                  SinkInfo.newBuilder()
                      .setName(hello.getName())
                      .addAllListen(hello.getListenList())
                      .setVersion(hello.getVersion())
                      .build())
          .sorted(Comparator.comparing(SinkInfo::getName))
          .toList();
    }
    Channel leader = otherLeader.get().orElseThrow(Leadership.NO_LEADER::asRuntimeException);
    SinksGrpc.SinksBlockingStub sinks =
        SinksGrpc.newBlockingStub(leader).withDeadlineAfter(10, TimeUnit.SECONDS);
    return RemoteRuns.ask(() -> sinks.listSinks(ListSinksRequest.getDefaultInstance()))
        .getSinksList();
  }

  @Override
  public void listSinks(ListSinksRequest request, StreamObserver<ListSinksResponse> response) {
    UnaryResponses.give(response, () -> ListSinksResponse.newBuilder().addAllSinks(list()).build());
  }
}
