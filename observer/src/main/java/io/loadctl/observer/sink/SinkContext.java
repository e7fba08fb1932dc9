package io.loadctl.observer.sink;

import io.loadctl.observer.Tallies;
import io.loadctl.protocols.receiver.BufferBudget;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What all the connections of one sink share. Any thread may call it. */
final class SinkContext {
  final BufferBudget budget;
  final ActiveFault fault;
  final SinkProblems problems;

  private final Tallies tallies;
  private final Map<EventLoop, ReadBuffer> readBuffers = new ConcurrentHashMap<>();

  SinkContext(Tallies tallies, BufferBudget budget) {
    ActiveFault active = new ActiveFault(tallies::messages, System::nanoTime);
    this.tallies = tallies;
    this.budget = budget;
    this.fault = active;
    this.problems = new SinkProblems(() -> active.kind() != null);
  }

  ReadBuffer readBuffer(Channel channel) {
    return readBuffers.computeIfAbsent(
        channel.eventLoop(), loop -> new ReadBuffer(tallies.intake()));
  }
}
