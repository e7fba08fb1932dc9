package io.loadctl.protocols.otlp;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.http.HttpTransport;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;

/** {@code otlp+http://}. */
public record OtlpHttpDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of(
              "OTLP",
              Trait.OWN_FIELDS,
              Trait.FIXED_FRAMING,
              Trait.STAMP_FIELD,
              Trait.HEADERS,
              Trait.LOGIN)
          .withPlainAndTls("otlp+http", "otlp+https", 4318)
          .withPath(PathForm.HTTP, "/v1/logs")
          .withBatching(OtlpGrpcDescriptor.BATCHING);

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public boolean regroups(ContentSpec content) {
    return new OtlpGrpcDescriptor().regroups(content);
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return HttpTransport.of(context, new OtlpOverHttp());
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.HttpRequests(new OtlpApi(address.pathWithoutQuery()));
  }
}
