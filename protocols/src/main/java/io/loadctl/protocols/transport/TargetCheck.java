package io.loadctl.protocols.transport;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** Tells whether an allow-list would refuse a run's targets, and connects to none of them. */
public final class TargetCheck {
  private TargetCheck() {}

  /** The first refusal, as a sentence. It looks names up, which may block. */
  public static Optional<String> refusal(RunSpec spec, AllowList allowed) {
    String url = "standard error";
    try {
      for (StreamSpec stream : spec.getStreamsList()) {
        if (stream.getWire().getCopyToStderr()) {
          url = "standard error";
          allowed.checkOutput();
        }
        for (String target : stream.getWire().getTargetsList()) {
          url = UrlSecrets.hide(target);
          check(Target.parse(target), allowed);
        }
      }
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of("cannot send to " + url + ": " + e.getMessage());
    }
  }

  private static void check(Target target, AllowList allowed) throws IOException {
    if (target.scheme().isNetwork()) {
      for (Target.HostPort host : target.hosts()) {
        allowed.checkHost(host.host(), host.port());
      }
    } else if (target.protocol().pathForm() == PathForm.OUTPUT) {
      allowed.checkOutput();
    } else {
      allowed.check(Path.of(target.pathWithoutQuery()));
    }
  }
}
