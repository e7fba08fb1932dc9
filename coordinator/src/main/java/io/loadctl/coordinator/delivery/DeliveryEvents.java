package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.report.Events;
import io.loadctl.coordinator.report.OutageWording;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.Outage;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.input.Durations;
import java.util.ArrayList;
import java.util.List;

/** Marks on a report's timeline what happened at the far end: the sinks' faults, and outages. */
final class DeliveryEvents {
  /** A quicker catch-up is not worth a mark of its own. */
  private static final double SHORTEST_CATCH_UP_S = 1;

  private DeliveryEvents() {}

  /** A fault ends with its run at the latest. */
  static void add(RunReport.Builder report, double elapsedS, boolean last) {
    List<Event> events = new ArrayList<>();
    for (SinkFault fault : SinkFault.parseAll(report.getSpec().getSinkFaultsList())) {
      double until = Durations.seconds(fault.until());
      Event.Builder event =
          event("sink-fault", Durations.seconds(fault.from()), "sink fault: " + fault.kind())
              .putDetails("fault", fault.kind().toString());
      if (last || until <= elapsedS) {
        event.setUntil(Math.min(until, elapsedS));
      }
      if (event.getT() <= elapsedS) {
        events.add(event.build());
      }
    }
    for (Outage outage : report.getDelivery().getOutagesList()) {
      double end = plus(outage.getT(), outage.getSilenceS());
      events.add(
          event(Events.OUTAGE, outage.getT(), OutageWording.silence(outage)).setUntil(end).build());
      if (outage.getCatchUpS() >= SHORTEST_CATCH_UP_S) {
        events.add(
            event(Events.CATCH_UP, end, OutageWording.recovery(outage))
                .setUntil(plus(end, outage.getCatchUpS()))
                .build());
      }
    }
    Events.insert(report, events);
  }

  private static Event.Builder event(String kind, double t, String text) {
    return Event.newBuilder().setKind(kind).setT(t).setText(text);
  }

  private static double plus(double seconds, double more) {
    return Math.round((seconds + more) * 1e3) / 1e3;
  }
}
