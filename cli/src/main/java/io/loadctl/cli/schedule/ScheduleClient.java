package io.loadctl.cli.schedule;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.proto.v1.ListSchedulesRequest;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.proto.v1.ScheduleRef;
import io.loadctl.proto.v1.SchedulesGrpc;
import io.loadctl.proto.v1.SchedulesGrpc.SchedulesBlockingStub;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Calls a fleet's Schedules service. */
final class ScheduleClient {
  private static final int DEADLINE_SECONDS = 30;

  private ScheduleClient() {}

  static void requireFleet(ClientOptions client) {
    client.requireFleet("a schedule", "");
  }

  static <T> T call(ClientOptions client, Function<SchedulesBlockingStub, T> call) {
    requireFleet(client);
    try (CoordinatorClient coordinator = client.open()) {
      return call(coordinator, call);
    }
  }

  static <T> T call(CoordinatorClient coordinator, Function<SchedulesBlockingStub, T> call) {
    return coordinator.call(
        channel ->
            call.apply(
                SchedulesGrpc.newBlockingStub(channel)
                    .withDeadlineAfter(DEADLINE_SECONDS, TimeUnit.SECONDS)));
  }

  static List<ScheduleInfo> list(SchedulesBlockingStub stub) {
    return stub.listSchedules(ListSchedulesRequest.getDefaultInstance()).getSchedulesList();
  }

  static ScheduleRef named(String name) {
    return ScheduleRef.newBuilder().setName(name).build();
  }
}
