package io.loadctl.cli.logger;

import io.loadctl.cli.policy.Policy;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** Holds a stream of lines to the policy file: its targets, and its highest rate. */
final class LoggerPolicy {
  private final AllowList allowed;
  private final double nanosPerMessage;
  private long dueNanos = System.nanoTime();

  LoggerPolicy() {
    try {
      Policy policy = Policy.read();
      allowed = policy.narrow(AllowList.EVERYTHING);
      nanosPerMessage = 1e9 / policy.maxRate();
    } catch (BadInputException e) {
      throw new LoggerException(String.valueOf(e.getMessage()));
    }
  }

  InetSocketAddress resolve(String host, int port) {
    try {
      return allowed.resolve(host, port).get(0);
    } catch (IOException e) {
      throw new LoggerException("cannot send to " + host + " port " + port + ": " + e.getMessage());
    }
  }

  void check(Path socket) {
    try {
      allowed.check(socket);
    } catch (IOException e) {
      throw new LoggerException("cannot send to " + socket + ": " + e.getMessage());
    }
  }

  /**
   * Waits until one more message fits the rate. Time without input earns at most 10 ms of burst.
   */
  void awaitTurn() {
    dueNanos =
        Math.max(dueNanos, System.nanoTime() - 10_000_000) + (long) Math.ceil(nanosPerMessage);
    while (dueNanos > System.nanoTime()) {
      LockSupport.parkNanos(dueNanos - System.nanoTime());
    }
  }
}
