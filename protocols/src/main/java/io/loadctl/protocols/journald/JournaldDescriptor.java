package io.loadctl.protocols.journald;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.unix.UnixTransport;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.format.Layout;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.Optional;

/** {@code journald://}. */
public record JournaldDescriptor() implements SendingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("journald", Trait.FIXED_FRAMING, Trait.STAMP_FIELD)
          .withLocalScheme("journald")
          .withPath(PathForm.SOCKET, "/run/systemd/journal/socket");

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public Layout layout(Format format, Fields fields, Framing framing, boolean keepLineEnds) {
    return JournalLayout.of(fields);
  }

  @Override
  public void checkContent(Target target, Format format, ContentSpec content) {
    if (format.isJson()) {
      throw new BadInputException("--format", "journald takes fields of its own; leave it out");
    }
  }

  @Override
  public Optional<String> cannotCarry(Malformation kind) {
    return switch (kind) {
      case OLD, FUTURE -> Optional.of("journald gives each entry the time at which it arrives");
      case BAD_HEADER -> Optional.of("journald takes fields, and no header");
      default -> Optional.empty();
    };
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return new UnixTransport(context, true);
  }
}
