package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.runtime.process.DaemonThreads;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** The connections of one send loop. Only its thread may call it. */
final class ConnectionPool {
  /** More at once would overflow a receiver's listen queue, which costs a second each time. */
  private static final int FIRST_CONNECTS = 16;

  /** Texts are whole sentences that name the target. */
  interface Listener {
    void allConnected();

    /** A connection may have room again, or have settled or closed something. */
    void changed();

    /** A connection that has never been open cannot be opened. It is tried again. */
    void unreachable(String text);

    void fatal(String text);
  }

  /** The active ones, then the idle ones. */
  private final List<ConnectionSlot> slots = new ArrayList<>();

  private final int active;
  private int begun;
  private int opened;
  private int turn;

  ConnectionPool(
      SendLoopConfig config,
      LoopTasks tasks,
      Settlements settlements,
      Random random,
      Listener listener) {
    ConnectionSlot.Listener events =
        new ConnectionSlot.Listener() {
          @Override
          public void openedForTheFirstTime() {
            if (++opened == slots.size()) {
              listener.allConnected();
            } else {
              tasks.soon(ConnectionPool.this::connectNext);
            }
          }

          @Override
          public void changed() {
            listener.changed();
          }

          @Override
          public void unreachable(String problem, boolean everOpened) {
            String text = "cannot reach " + config.target() + ": " + problem;
            if (everOpened) {
              settlements.fault(text);
            } else {
              listener.unreachable(text);
            }
          }

          @Override
          public void fatal(String problem) {
            listener.fatal(settlements.cannotSend(problem));
          }
        };
    ConnectionSlot.Shared shared =
        new ConnectionSlot.Shared(config, tasks, settlements, random, events);
    active = config.connections();
    for (int i = 0; i < active + config.idleConnections(); i++) {
      slots.add(
          new ConnectionSlot(
              shared, i < active ? config.firstSender() + i : -1, config.firstConnection() + i));
    }
  }

  void open() {
    for (int i = 0; i < FIRST_CONNECTS; i++) {
      connectNext();
    }
  }

  /** How many connections take messages. */
  int active() {
    return active;
  }

  /** The next in turn that has room. */
  @Nullable ConnectionSlot next() {
    for (int tried = 0; tried < active; tried++) {
      ConnectionSlot slot = slots.get(turn);
      turn = turn + 1 == active ? 0 : turn + 1;
      if (slot.room() > 0) {
        return slot;
      }
    }
    return null;
  }

  boolean hasRoom() {
    for (int i = 0; i < active; i++) {
      if (slots.get(i).room() > 0) {
        return true;
      }
    }
    return false;
  }

  /** Fails the batches of each connection that has settled nothing for longer than the limit. */
  void giveUpWaiting(long limitNanos, long monotonic, String problem) {
    for (ConnectionSlot slot : slots) {
      if (slot.batches().waitedNanos(monotonic) > limitNanos) {
        slot.giveUpWaiting(problem);
      }
    }
  }

  /** Closes each connection once its batches are settled. */
  void finish() {
    begun = slots.size();
    slots.forEach(ConnectionSlot::finish);
  }

  /** Fails what is unsettled, and closes. */
  void abandon(String problem) {
    begun = slots.size();
    slots.forEach(slot -> slot.abandon(problem));
  }

  /** Ends the connections whose orderly close takes too long. */
  void abort() {
    slots.forEach(ConnectionSlot::abort);
  }

  /** After a crash: counts nothing more, and ends every connection that still can be ended. */
  void discard() {
    begun = slots.size();
    slots.forEach(slot -> DaemonThreads.guarded(slot::discard).run());
  }

  boolean isClosed() {
    return slots.stream().allMatch(ConnectionSlot::isClosed);
  }

  private void connectNext() {
    if (begun < slots.size()) {
      slots.get(begun++).connect();
    }
  }
}
