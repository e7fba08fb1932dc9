package io.loadctl.observer.sink;

import io.loadctl.observer.ForwardingObservation;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Listens on some addresses, and tallies what comes to any of them. Any thread may call it. */
public final class Sink implements PlaceReader, AutoCloseable {
  private final Tallies tallies;
  private final SinkContext context;
  private final Listeners listeners;
  private final List<Target> addresses;
  private final Set<Integer> udpPorts;
  private final OwnDrops drops;
  private final FaultSchedule faults = new FaultSchedule();
  private volatile @Nullable FaultDriver driver;

  private Sink(Tallies tallies, SinkContext context, Listeners listeners, List<Target> addresses) {
    this.tallies = tallies;
    this.context = context;
    this.listeners = listeners;
    this.addresses = List.copyOf(addresses);
    this.udpPorts =
        addresses.stream()
            .filter(address -> address.protocol().has(Protocol.Trait.DATAGRAMS))
            .map(Target::port)
            .collect(Collectors.toSet());
    this.drops = new OwnDrops(udpPorts);
  }

  /** Returns once it listens everywhere. */
  public static Sink open(List<Place.Listener> places, Tallies tallies, int threads)
      throws IOException {
    return open(places, tallies, threads, BufferBudget.PROCESS);
  }

  static Sink open(List<Place.Listener> places, Tallies tallies, int threads, BufferBudget budget)
      throws IOException {
    SinkContext context = new SinkContext(tallies, budget);
    Listeners listeners = new Listeners(context, threads);
    try {
      List<Target> addresses = new ArrayList<>();
      for (Place.Listener place : places) {
        addresses.add(listeners.listen(place));
      }
      return new Sink(tallies, context, listeners, addresses);
    } catch (IOException | RuntimeException e) {
      listeners.close();
      throw e;
    }
  }

  /**
   * Lets runs order faults, which are refused otherwise. Call it once.
   *
   * @param linked whether a coordinator can be reached; without one, faults soon end
   */
  public void allowFaults(LongSupplier fleetNanos, BooleanSupplier linked) {
    faults.allow();
    driver =
        new FaultDriver(
            () -> faults.at(fleetNanos.getAsLong(), linked.getAsBoolean()),
            context,
            listeners,
            drops);
  }

  /** How it misbehaves now; null if it does not. */
  SinkFault.@Nullable Kind fault() {
    return context.fault.kind();
  }

  /** Where it listens, with the port that it got for a port 0. */
  public List<Target> addresses() {
    return addresses;
  }

  /**
   * Datagrams that the kernel dropped at its sockets, other than during a fault; empty without UDP,
   * or where it is unknown.
   */
  public OptionalLong drops() {
    return drops.count();
  }

  /** A sentence on the connections and requests that it refused, other than on purpose. */
  public Optional<String> refusals() {
    return context.problems.refusals();
  }

  /** Why it cannot serve a run as things stand; empty if it can. */
  public Optional<String> outOfOrder() {
    if (!listeners.isRunning()) {
      return Optional.of("a thread of the sink has ended; restart the sink");
    }
    return Optional.ofNullable(driver).map(FaultDriver::portFailure);
  }

  @Override
  public PlaceObservation observe(ObserveOrder order) {
    if (order.getFaultsCount() > 0) {
      Optional.ofNullable(driver).ifPresent(FaultDriver::start);
    }
    return new SinkObservation(order);
  }

  @Override
  public void close() {
    Optional.ofNullable(driver).ifPresent(FaultDriver::close);
    listeners.close();
  }

  /** One run's tally, with what only the sink knows about that time. */
  private final class SinkObservation extends ForwardingObservation {
    private final long dropsBefore = drops().orElse(0);
    private final Consumer<SightingTotals.Builder> problems = context.problems.fromNowOn();
    private final FaultSchedule.ServedRun served;

    SinkObservation(ObserveOrder order) {
      super(tallies.observe(order.getRunId(), totals -> {}));
      served = faults.admit(order);
    }

    @Override
    public void order(ObserveOrder order) {
      super.order(order);
      served.order(order);
    }

    @Override
    public void amend(SightingTotals.Builder totals) {
      super.amend(totals);
      drops().ifPresent(count -> totals.setDrops(count - dropsBefore));
      if (!udpPorts.isEmpty() && !totals.hasDrops()) {
        totals.addNotes("this system does not tell how many datagrams the sink itself dropped");
      }
      problems.accept(totals);
      served
          .cutShort()
          .map("the run ended during the fault %s; to see the catch-up, raise --drain"::formatted)
          .ifPresent(totals::addNotes);
      outOfOrder().ifPresent(totals::setFailure);
      if (!served.refusal().isEmpty()) {
        totals.setFailure(served.refusal());
      }
    }

    @Override
    public void close() {
      served.close();
      super.close();
    }
  }
}
