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
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** {@code otlp://}. */
public record OtlpGrpcDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final Set<Trait> TRAITS =
      Set.of(
          Trait.OWN_FIELDS,
          Trait.FIXED_FRAMING,
          Trait.STAMP_FIELD,
          Trait.HEADERS,
          Trait.LOGIN,
          Trait.HTTP2);

  @Override
  public String name() {
    return "OTLP";
  }

  @Override
  public List<Scheme> schemes() {
    return plainAndTls("otlp", "otlp+tls", 4317);
  }

  @Override
  public Set<Trait> traits() {
    return TRAITS;
  }

  /** OpenTelemetry's SDKs, and below the 4 MiB that a gRPC server takes. */
  @Override
  public Optional<Batching> batching() {
    return Optional.of(Batching.of(512, 3 << 20, 1000, 1, "none gzip zstd"));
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
    return new Reception.GrpcCalls(
        "/opentelemetry.proto.collector.logs.v1.LogsService/Export",
        "OTLP logs",
        OtlpRecords::fromProtobuf);
  }
}
