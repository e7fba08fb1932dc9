package io.loadctl.observer.sink;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Decides which runs a sink serves, and which fault holds when. A fault hits all that the sink
 * receives, so a run with faults must have the sink to itself. It has no clock and no thread, and
 * any thread may call it.
 */
final class FaultSchedule {
  /** Longer than a change of leader takes. After it the run is taken to have ended. */
  static final Duration UNLINKED_LIMIT = Duration.ofSeconds(30);

  private final List<ServedRun> runs = new ArrayList<>();
  private boolean allowed;
  private OptionalLong unlinkedSinceNanos = OptionalLong.empty();

  synchronized void allow() {
    allowed = true;
  }

  /** Takes on a run. The result tells if it is refused. */
  synchronized ServedRun admit(ObserveOrder order) {
    ServedRun served = new ServedRun(order);
    try {
      served.faults = SinkFault.parseAll(order.getFaultsList());
      served.refusal = refusal(served);
    } catch (BadInputException unknownKind) {
      served.refusal = String.valueOf(unknownKind.getMessage());
    }
    if (served.refusal.isEmpty()) {
      runs.add(served);
    }
    return served;
  }

  private String refusal(ServedRun wanted) {
    if (!wanted.faults.isEmpty() && !allowed) {
      return "this sink allows no faults; start it with --allow-faults";
    }
    for (ServedRun other : runs) {
      String id = other.order.getRunId();
      if (other.isRunning() && !id.equals(wanted.order.getRunId())) {
        if (!other.faults.isEmpty()) {
          return "run " + id + " has faults, so this sink serves no other run until it ends";
        }
        if (!wanted.faults.isEmpty()) {
          return "this sink is serving run " + id + ", and a run with faults needs it alone";
        }
      }
    }
    return "";
  }

  /** The fault at this instant of the fleet's clock, or null. */
  synchronized SinkFault.@Nullable Kind at(long nowNanos, boolean linked) {
    if (linked) {
      unlinkedSinceNanos = OptionalLong.empty();
    } else if (unlinkedSinceNanos.isEmpty()) {
      unlinkedSinceNanos = OptionalLong.of(nowNanos);
    } else if (nowNanos - unlinkedSinceNanos.getAsLong() > UNLINKED_LIMIT.toNanos()) {
      runs.forEach(served -> served.orphaned = true);
    }
    for (ServedRun served : runs) {
      served.holding = served.faultAt(nowNanos);
      if (served.holding != null) {
        return served.holding.kind();
      }
    }
    return null;
  }

  /** One run at this sink. */
  final class ServedRun {
    private ObserveOrder order;
    private List<SinkFault> faults = List.of();
    private String refusal = "";
    private boolean orphaned;
    private @Nullable SinkFault holding;
    private @Nullable SinkFault cutShort;

    private ServedRun(ObserveOrder order) {
      this.order = order;
    }

    private boolean isRunning() {
      return !orphaned && !order.getClosing();
    }

    private @Nullable SinkFault faultAt(long nowNanos) {
      // What a fault has held back must not race the last look, so it lasts until that is over.
      boolean replaced = order.getClosing() && runs.stream().anyMatch(ServedRun::isRunning);
      if (orphaned || replaced || !order.hasStartNanos()) {
        return null;
      }
      long elapsed = nowNanos - order.getStartNanos();
      return faults.stream().filter(fault -> fault.holdsAt(elapsed)).findFirst().orElse(null);
    }

    void order(ObserveOrder newest) {
      synchronized (FaultSchedule.this) {
        if (newest.getClosing() && holding != null) {
          cutShort = holding;
        }
        order = newest;
        orphaned = false;
      }
    }

    /** Why the sink does not serve the run; empty if it does. */
    String refusal() {
      return refusal;
    }

    /** The fault that still held when the run ended. */
    Optional<SinkFault> cutShort() {
      synchronized (FaultSchedule.this) {
        return Optional.ofNullable(cutShort);
      }
    }

    void close() {
      synchronized (FaultSchedule.this) {
        runs.remove(this);
      }
    }
  }
}
