package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.RunRecord;
import java.util.concurrent.TimeUnit;

/** A run's record apart from its holders, and whether it has changes that agents must hear of. */
final class RunData {
  private static final int MAX_EVENTS = 1000;

  final RunRecord.Builder state;
  private boolean changed = true;

  RunData(RunRecord record) {
    this.state = record.toBuilder().clearHolders();
  }

  /** Negative before the start instant, and 0 while there is none. */
  long elapsed(long now) {
    return state.hasStartNanos() ? now - state.getStartNanos() : 0;
  }

  /** Past the limit, the newer half keeps rolling, so that a run's beginning and end both stay. */
  void addEvent(long now, String text) {
    if (state.getEventsCount() >= MAX_EVENTS) {
      Event dropped = state.getEvents(MAX_EVENTS / 2);
      state.setEvents(
          MAX_EVENTS / 2, dropped.toBuilder().setText("some events are left out from here on"));
      state.removeEvents(MAX_EVENTS / 2 + 1);
    }
    double seconds = Math.round(Math.max(0, elapsed(now)) / 1e6) / 1e3;
    state.addEvents(Event.newBuilder().setT(seconds).setText(text));
  }

  HolderRecord.Builder newHolder(Run.Member agent, long now) {
    markChanged();
    return HolderRecord.newBuilder()
        .setAgent(agent.name())
        .setIncarnation(agent.incarnation())
        .setWeight(agent.weight())
        .setHeardNanos(now)
        .setSilentSinceNanos(now)
        .setNextSecond(TimeUnit.NANOSECONDS.toSeconds(Math.max(0, elapsed(now))));
  }

  void markChanged() {
    changed = true;
  }

  void markChangedIf(boolean condition) {
    changed |= condition;
  }

  boolean hasChanged() {
    return changed;
  }

  void saved() {
    changed = false;
  }
}
