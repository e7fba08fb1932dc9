package io.loadctl.cli.policy;

import io.loadctl.coordinator.guard.RunGuard;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The policy inside a command's own cluster. The built-in sink is exempt, so that a first try works
 * on every machine, even one whose policy cannot be read.
 */
public final class EmbeddedPolicy implements RunGuard {
  private final Set<InetSocketAddress> builtInSinks = ConcurrentHashMap.newKeySet();

  /** What the embedded agents may reach, in this run and in any that the dashboard starts. */
  public AllowList allowListFor(RunSpec spec) {
    if (spec.getBuiltinSink()) {
      Target sink = Target.parse(spec.getVerify(0));
      builtInSinks.add(new InetSocketAddress(sink.host(), sink.port()));
    }
    try {
      return Policy.read().narrow(AllowList.EVERYTHING, builtInSinks::contains);
    } catch (BadInputException e) {
      if (spec.getBuiltinSink()) {
        // Every other run is refused by this guard, before any agent hears of it.
        return AllowList.EVERYTHING;
      }
      throw e;
    }
  }

  @Override
  public boolean isEmpty() {
    try {
      return Policy.read().isEmpty();
    } catch (BadInputException e) {
      return false;
    }
  }

  @Override
  public Optional<String> refusal(RunSpec spec, double rate) {
    return spec.getBuiltinSink() ? Optional.empty() : Policy.read().refusal(spec, rate);
  }
}
