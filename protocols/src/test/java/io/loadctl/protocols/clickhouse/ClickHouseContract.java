package io.loadctl.protocols.clickhouse;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.request.RecordContract;
import io.loadctl.testkit.Ports;

abstract class ClickHouseContract extends RecordContract {
  /** The contract's relay counts bytes, and its texts are less than two of the usual requests. */
  @Override
  protected StreamSpec stream() {
    return StreamSpec.newBuilder()
        .setWire(WireSpec.newBuilder().setCompression("none").setBatch(100))
        .build();
  }

  @Override
  protected String deadUrl() {
    return "clickhouse+http://127.0.0.1:" + Ports.free() + "/default.logs";
  }
}
