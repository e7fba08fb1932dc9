package io.loadctl.cli.operate;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.terminal.Table;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ListSinksRequest;
import io.loadctl.proto.v1.SinkInfo;
import io.loadctl.proto.v1.SinksGrpc;
import java.util.List;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code loadctl sinks}. */
@Command(
    name = "sinks",
    description = "List the sinks that have joined a fleet.",
    footer = {"%nExamples:", "  loadctl sinks --coordinator fleet:7070"})
public final class SinksCommand implements Runnable {
  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public void run() {
    client.requireFleet("sinks", "");
    List<SinkInfo> sinks = list();
    if (client.json()) {
      System.out.println(ProtoJson.write(sinks));
    } else if (sinks.isEmpty()) {
      System.out.println(
          "no sinks; join one with loadctl sink --listen URL --coordinator HOST:PORT");
    } else {
      Table table = new Table("NAME", "LISTENS", "VERSION");
      sinks.forEach(
          sink ->
              table.row(sink.getName(), String.join(" ", sink.getListenList()), sink.getVersion()));
      System.out.print(table);
    }
  }

  private List<SinkInfo> list() {
    try (CoordinatorClient coordinator = client.open()) {
      return coordinator.call(
          line ->
              SinksGrpc.newBlockingStub(line)
                  .withDeadlineAfter(30, TimeUnit.SECONDS)
                  .listSinks(ListSinksRequest.getDefaultInstance())
                  .getSinksList());
    }
  }
}
