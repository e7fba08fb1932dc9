package io.loadctl.protocols.otlp;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** {@code otlp+http://}. */
public record OtlpHttpDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final Set<Trait> TRAITS =
      Set.of(Trait.OWN_FIELDS, Trait.FIXED_FRAMING, Trait.STAMP_FIELD, Trait.HEADERS, Trait.LOGIN);

  private static final Protocol GRPC = new OtlpGrpcDescriptor();

  @Override
  public String name() {
    return "OTLP";
  }

  @Override
  public List<Scheme> schemes() {
    return plainAndTls("otlp+http", "otlp+https", 4318);
  }

  @Override
  public Set<Trait> traits() {
    return TRAITS;
  }

  @Override
  public PathForm pathForm() {
    return PathForm.HTTP;
  }

  @Override
  public String defaultPath() {
    return "/v1/logs";
  }

  @Override
  public Optional<Batching> batching() {
    return GRPC.batching();
  }

  @Override
  public boolean regroups(ContentSpec content) {
    return GRPC.regroups(content);
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return OtlpOverHttp.open(context);
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.HttpRequests(new OtlpApi(address.pathWithoutQuery()));
  }
}
