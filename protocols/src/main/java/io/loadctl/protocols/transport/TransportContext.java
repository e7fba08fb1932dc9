package io.loadctl.protocols.transport;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import java.util.concurrent.Executor;

/**
 * What a transport is made from.
 *
 * @param stream with its defaults filled in
 * @param holder the holder's number in its run, which spreads a fleet over a name's addresses
 * @param background for short work that blocks, which a sender thread must not do
 * @param run the whole spec, or its default instance where there is no run
 */
public record TransportContext(
    Target target,
    StreamSpec stream,
    int holder,
    FileSource files,
    AllowList allowed,
    Executor background,
    String runId,
    RunSpec run) {
  /** For messages that belong to no run. */
  public TransportContext(
      Target target,
      StreamSpec stream,
      int holder,
      FileSource files,
      AllowList allowed,
      Executor background) {
    this(target, stream, holder, files, allowed, background, "", RunSpec.getDefaultInstance());
  }
}
