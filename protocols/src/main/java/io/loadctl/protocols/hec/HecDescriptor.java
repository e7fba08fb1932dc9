package io.loadctl.protocols.hec;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.http.HttpTransport;
import io.loadctl.traffic.format.Attribute;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;

/** {@code hec+http://}. */
public record HecDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of(
              "HEC",
              Trait.OWN_FIELDS,
              Trait.FIXED_FRAMING,
              Trait.STAMP_FIELD,
              Trait.HEADERS,
              Trait.LOGIN)
          .withPlainAndTls("hec+http", "hec+https", 8088)
          .withPath(PathForm.HTTP, "/services/collector/event")
          // As Vector's Splunk sink.
          .withBatching(Batching.of(Batching.MAX_MESSAGES, 1_000_000, 1000, 1, "none gzip"));

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public void checkContent(Target target, Format format, ContentSpec content) {
    Attribute.requireKnownResources(
        content, "HEC field", List.of("host", "source", "sourcetype", "index"));
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return HttpTransport.of(context, new HecDialect());
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.HttpRequests(new HecApi(address.pathWithoutQuery()));
  }
}
