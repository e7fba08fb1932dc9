package io.loadctl.coordinator.fleet;

import io.grpc.Status;
import io.loadctl.coordinator.run.Run;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.Hello;
import io.loadctl.proto.v1.Orders;
import io.loadctl.proto.v1.RunSpec;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** One agent's stream, and what the agent last said of itself. For the leader's thread. */
public final class AgentSession {
  private final Hello hello;
  private final Line line;
  private long lastContactNanos;
  private boolean answered;
  private boolean leaving;
  private long clockOffsetNanos;

  /** The way back to an agent. No method blocks. */
  public interface Line {
    void send(Orders orders);

    void close(Status reason);

    /**
     * Gives the agent's reason to refuse the spec's targets, or an empty text. It may never come.
     */
    default CompletableFuture<String> checkTargets(RunSpec spec) {
      return new CompletableFuture<>();
    }
  }

  public AgentSession(Hello hello, Line line, long now) {
    this.hello = hello;
    this.line = line;
    this.lastContactNanos = now;
  }

  public void hear(Heartbeat beat, long now) {
    lastContactNanos = now;
    answered = true;
    leaving |= beat.getLeaving();
    clockOffsetNanos = beat.getClockOffsetNanos();
  }

  public Hello hello() {
    return hello;
  }

  public Line line() {
    return line;
  }

  public String name() {
    return hello.getName();
  }

  public String incarnation() {
    return hello.getIncarnation();
  }

  public double weight() {
    return hello.getWeight() > 0 ? hello.getWeight() : 1;
  }

  /** In messages a second; infinite for no limit. */
  public double maxRate() {
    return hello.getMaxRate() > 0 ? hello.getMaxRate() : Double.POSITIVE_INFINITY;
  }

  public Run.Member asMember() {
    return new Run.Member(name(), incarnation(), weight());
  }

  /** Whether it could be given a part in a run that asks for these labels. */
  public boolean matches(Map<String, String> select) {
    return answered && !leaving && hello.getLabelsMap().entrySet().containsAll(select.entrySet());
  }

  public boolean isLeaving() {
    return leaving;
  }

  public long clockOffsetNanos() {
    return clockOffsetNanos;
  }

  long lastContactNanos() {
    return lastContactNanos;
  }
}
