package io.loadctl.observer.sink;

import java.util.OptionalLong;
import java.util.Set;

/**
 * The datagrams that a sink dropped because it could not keep up. Those that a fault made it drop
 * are left out: they are the pipeline's loss. Any thread may call it.
 */
final class OwnDrops {
  private final Set<Integer> ports;
  private final boolean known;
  private KernelDrops kernel;
  private long earlier;
  private long kernelBefore;
  private boolean paused;

  OwnDrops(Set<Integer> udpPorts) {
    this.ports = udpPorts;
    this.kernel = new KernelDrops(udpPorts);
    this.known = kernel.count().isPresent();
  }

  /** Empty without UDP, or where the system does not tell. */
  synchronized OptionalLong count() {
    if (!known) {
      return OptionalLong.empty();
    }
    return OptionalLong.of(paused ? earlier : earlier + kernel.count().orElse(0) - kernelBefore);
  }

  synchronized void pause() {
    earlier = count().orElse(0);
    paused = true;
  }

  synchronized void resume() {
    if (paused) {
      // A fault may have replaced the sockets.
      kernel = new KernelDrops(ports);
      kernelBefore = kernel.count().orElse(0);
      paused = false;
    }
  }
}
