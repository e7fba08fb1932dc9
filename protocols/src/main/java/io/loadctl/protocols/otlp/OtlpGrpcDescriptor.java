package io.loadctl.protocols.otlp;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.spec.Regrouping;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;

/** {@code otlp://}. */
public record OtlpGrpcDescriptor() implements SendingProtocol, ReceivingProtocol {
  /** As OpenTelemetry's SDKs, and below the 4 MiB that a gRPC server takes. */
  static final Batching BATCHING = Batching.of(512, 3 << 20, 1000, 1, "none gzip zstd");

  private static final ProtocolFacts FACTS =
      ProtocolFacts.of(
              "OTLP",
              Trait.OWN_FIELDS,
              Trait.FIXED_FRAMING,
              Trait.STAMP_FIELD,
              Trait.HEADERS,
              Trait.LOGIN,
              Trait.HTTP2)
          .withPlainAndTls("otlp", "otlp+tls", 4317)
          .withBatching(BATCHING);

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public boolean regroups(ContentSpec content) {
    return Regrouping.tagsVary(content)
        || Regrouping.hostsVary(content)
        || Regrouping.resourcesVary(content);
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return OtlpOverGrpc.open(context);
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.GrpcCalls(OtlpOverGrpc.METHOD, "OTLP logs", OtlpRecords::fromProtobuf);
  }
}
