package io.loadctl.bench.fuzz;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decompression;
import io.loadctl.protocols.receiver.IngestApi;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.loadctl.traffic.targets.Target;
import java.util.List;
import java.util.Objects;

/** Any body is taken or refused by each HTTP API and each decompressor, which then hold nothing. */
public final class SinkRequestsFuzzer implements Messages {
  private static final BufferBudget BUDGET = new BufferBudget(16 << 20);
  private static final List<Target> ADDRESSES =
      List.of(
          Target.parse("otlp+http://sink"),
          Target.parse("loki+http://sink"),
          Target.parse("hec+http://sink"),
          Target.parse("http://sink/logs"),
          Target.parse("http://sink/logs/_bulk"));

  private SinkRequestsFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    for (Target address : ADDRESSES) {
      for (String type : List.of("application/json", "application/x-protobuf")) {
        // With this encoding, Loki's protobuf counts as decompressed, so the input reaches it.
        post(address, new IngestApi.Request("POST", address.path(), type, "snappy"), input);
      }
    }
    for (String encoding : Decompression.ENCODINGS.split(",", -1)) {
      try (BoundedBytes plain = new BoundedBytes(BUDGET, 1 << 20)) {
        Decompression.decode(encoding, input, 0, input.length, plain);
      } catch (RequestRefusal refused) {
        // Only another exception is a finding.
      }
    }
    if (BUDGET.usedBytes() != 0) {
      throw new AssertionError("memory was not given back");
    }
  }

  private static void post(Target address, IngestApi.Request request, byte[] input) {
    try (BoundedBytes body = new BoundedBytes(BUDGET);
        PendingRecords records = new PendingRecords(BUDGET)) {
      body.write(input, 0, input.length);
      Reception reception = ((ReceivingProtocol) address.protocol()).receiver(address, BUDGET);
      ((Reception.HttpRequests) reception).api().take(request, body, records);
      records.deliver(new SinkRequestsFuzzer());
    } catch (RequestRefusal refused) {
      if (!refused.reason().matches("[ -~&&[^\"\\\\%]]+")) {
        throw new AssertionError("an answer cannot carry this reason unescaped", refused);
      }
    }
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    Objects.checkFromToIndex(from, to, bytes.length);
  }
}
