package io.loadctl.protocols.cri;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** {@code cri:}. */
public record CriDescriptor() implements SendingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("cri:", Trait.BARE_TEXT, Trait.FIXED_FRAMING, Trait.ROTATION)
          .withLocalScheme("cri")
          .withPath(PathForm.FOLDER, "");

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public WireSpec resolve(WireSpec wire) {
    return CriOptions.resolve(wire);
  }

  @Override
  public List<String> warnings(Target target) {
    return target.pathWithoutQuery().matches("/var/log/pods/*")
        ? List.of(
            "a kubelet deletes the folders of pods that it does not know from /var/log/pods every minute; on a real node, use another folder")
        : List.of();
  }

  @Override
  public OptionalLong greatestDiskBytes(RunSpec run, FileSource files) {
    return CriDiskUse.greatestBytes(run, files);
  }

  @Override
  public Optional<String> fileOf(RunSpec run, String runId, int holder, int sender) {
    return PodNames.logOf(run, runId, holder, sender);
  }

  @Override
  public Optional<String> cannotCarry(Malformation kind) {
    return kind == Malformation.OLD || kind == Malformation.FUTURE
        ? Optional.of("a container runtime gives each line the time at which it is written")
        : Optional.empty();
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return new CriTransport(context);
  }
}
