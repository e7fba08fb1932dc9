package io.loadctl.agent.delivery.sink;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** Listens on some addresses, and tallies what comes to any of them. Any thread may call it. */
public final class Sink implements Site, AutoCloseable {
  private final Tallies tallies;
  private final Listeners listeners;
  private final List<Target> addresses;
  private final KernelDrops drops;

  private Sink(Tallies tallies, Listeners listeners, List<Target> addresses) {
    this.tallies = tallies;
    this.listeners = listeners;
    this.addresses = List.copyOf(addresses);
    this.drops =
        new KernelDrops(
            addresses.stream()
                .filter(address -> address.scheme() == Scheme.UDP)
                .map(Target::port)
                .collect(Collectors.toSet()));
  }

  /** Returns once it listens everywhere. */
  public static Sink open(List<Place.Listener> places, Tallies tallies, int threads)
      throws IOException {
    Listeners listeners = new Listeners(tallies, threads);
    try {
      List<Target> addresses = new ArrayList<>();
      for (Place.Listener place : places) {
        addresses.add(listeners.listen(place));
      }
      return new Sink(tallies, listeners, addresses);
    } catch (IOException | RuntimeException e) {
      listeners.close();
      throw e;
    }
  }

  /** Where it listens, with the port that it got for a port 0. */
  public List<Target> addresses() {
    return addresses;
  }

  /**
   * Datagrams that the kernel dropped at its sockets; empty without UDP, or where it is unknown.
   */
  public OptionalLong drops() {
    return drops.count();
  }

  /** A sentence on the connections that it ended for a failed handshake or a broken frame. */
  public Optional<String> refusals() {
    return refusalsAfter(0);
  }

  private Optional<String> refusalsAfter(long earlier) {
    long refused = listeners.refused() - earlier;
    String connections =
        refused == 1 ? "a connection: " : refused + " connections, the last since ";
    return refused == 0
        ? Optional.empty()
        : Optional.of("the sink refused " + connections + listeners.lastRefusal());
  }

  @Override
  public Watch watch(Lookout lookout) {
    long dropsBefore = drops().orElse(0);
    long refusedBefore = listeners.refused();
    boolean udp = addresses.stream().anyMatch(address -> address.scheme() == Scheme.UDP);
    return tallies.watch(
        lookout.getRunId(),
        totals -> {
          drops().ifPresent(count -> totals.setDrops(count - dropsBefore));
          if (udp && !totals.hasDrops()) {
            totals.addNotes("this system does not tell how many datagrams the sink itself dropped");
          }
          refusalsAfter(refusedBefore).ifPresent(totals::addNotes);
        });
  }

  @Override
  public void close() {
    listeners.close();
  }
}
