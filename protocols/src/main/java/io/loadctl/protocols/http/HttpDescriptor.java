package io.loadctl.protocols.http;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.protocols.elasticsearch.BulkDialect;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.http.HttpTransport;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** {@code http://}. */
public record HttpDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final String BULK = "/_bulk";

  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("HTTP", Trait.FIXED_FRAMING, Trait.HEADERS, Trait.LOGIN)
          .withScheme("http", 80)
          .withScheme("https", 443)
          .withPath(PathForm.HTTP, "/")
          // A request takes what has become due since the last one.
          .withBatching(Batching.of(1000, 5 << 20, 0, 1, "none gzip zstd"));

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public Framing usualFraming(Format format, Scheme scheme) {
    return Framing.LF;
  }

  @Override
  public Optional<Format> usualFormat(Target target, BooleanSupplier isObject) {
    return Optional.of(
        target.isEndpoint("/gelf")
            ? Format.GELF
            : isObject.getAsBoolean() ? Format.RAW : Format.JSON);
  }

  @Override
  public void checkContent(Target target, Format format, ContentSpec content) {
    if (format.isSyslog() && target.isEndpoint(BULK)) {
      throw new BadInputException("--format", target + " takes JSON documents; use json");
    }
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return HttpTransport.of(
        context,
        context.target().isEndpoint(BULK)
            ? new BulkDialect(context.target())
            : new LinesDialect(context.stream().getContent().getFormat()));
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.HttpRequests(new PlainHttpApi());
  }
}
