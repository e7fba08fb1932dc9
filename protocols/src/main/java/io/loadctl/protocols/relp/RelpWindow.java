package io.loadctl.protocols.relp;

import io.loadctl.protocols.transport.Batch;
import java.net.ProtocolException;
import java.util.ArrayDeque;

/** The messages that await an answer. Answers may come in any order; batches settle in theirs. */
final class RelpWindow {
  /** After this transaction number comes 1. */
  static final int LAST_TRANSACTION = 999_999_999;

  static final int OK = 200;
  private static final short UNANSWERED = -1;

  private final ArrayDeque<Batch> batches = new ArrayDeque<>();
  private final short[] statuses;
  private int oldestTransaction;
  private int oldestSlot;
  private int size;

  /** The newest so many of them are not written yet. */
  private int unwritten;

  private int largestAcknowledged = -1;

  RelpWindow(int capacity, int firstTransaction) {
    statuses = new short[capacity];
    oldestTransaction = firstTransaction;
  }

  static int after(int transaction, int steps) {
    int sum = transaction + steps;
    return sum > LAST_TRANSACTION ? sum - LAST_TRANSACTION : sum;
  }

  int room() {
    return statuses.length - size;
  }

  int nextTransaction() {
    return after(oldestTransaction, size);
  }

  /** The batch's unsettled messages take the next transaction numbers. */
  void add(Batch batch) {
    if (batch.unsettled() > room()) {
      throw new IllegalArgumentException(batch.unsettled() + " messages with room for " + room());
    }
    batches.addLast(batch);
    for (int i = 0; i < batch.unsettled(); i++) {
      statuses[slot(size++)] = UNANSWERED;
    }
    unwritten += batch.unsettled();
  }

  /** The messages that are written and not settled. */
  int open() {
    return size - unwritten;
  }

  /** The next messages are being written. Returns the transaction number of the first. */
  int write(int messages) {
    int first = after(oldestTransaction, open());
    unwritten -= messages;
    return first;
  }

  /** The size of the largest message that the server has taken, or -1. */
  int largestAcknowledged() {
    return largestAcknowledged;
  }

  void answer(int transaction, int status) throws ProtocolException {
    int age = Math.floorMod(transaction - oldestTransaction, LAST_TRANSACTION);
    if (transaction == 0 || age >= open() || statuses[slot(age)] != UNANSWERED) {
      throw new ProtocolException("it answered a RELP transaction that was not open");
    }
    statuses[slot(age)] = (short) status;
  }

  /** Settles the oldest messages that have one and the same answer; false if there are none. */
  boolean settleNext() {
    Batch batch = batches.peekFirst();
    int status = statuses[oldestSlot];
    if (batch == null || status == UNANSWERED) {
      return false;
    }
    int run = 1;
    while (run < batch.unsettled() && statuses[slot(run)] == status) {
      run++;
    }
    // Before settling, which may bring the next batch.
    oldestSlot = slot(run);
    oldestTransaction = after(oldestTransaction, run);
    size -= run;
    if (run == batch.unsettled()) {
      batches.removeFirst();
    }
    if (status == OK) {
      for (int i = batch.next(); i < batch.next() + run; i++) {
        largestAcknowledged = Math.max(largestAcknowledged, batch.end(i) - batch.start(i));
      }
      batch.sent(run);
    } else {
      batch.failed(run, "it refused the message with RELP status " + status);
    }
    return true;
  }

  private int slot(int age) {
    int slot = oldestSlot + age;
    return slot < statuses.length ? slot : slot - statuses.length;
  }
}
