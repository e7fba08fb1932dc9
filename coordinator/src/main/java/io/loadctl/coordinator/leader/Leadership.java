package io.loadctl.coordinator.leader;

import io.grpc.Status;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.cluster.Term;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Holds this member's {@link Leader} while it has one. Any thread may call it. */
public final class Leadership implements Membership.TermListener, AutoCloseable {
  /** Why a member that knows of no leader can do nothing. */
  public static final Status NO_LEADER =
      Status.UNAVAILABLE.withDescription(
          "this coordinator has no leader: it is starting, a leader is being chosen, or it is cut off"
              + " from the majority");

  private final LeaderContext context;
  private final Runnable onEnd;
  private volatile @Nullable Leader leader;
  private boolean closed;

  /** Runs {@code onEnd} at the end of each term. */
  public Leadership(LeaderContext context, Runnable onEnd) {
    this.context = context;
    this.onEnd = onEnd;
  }

  public Optional<Leader> current() {
    return Optional.ofNullable(leader);
  }

  /** The leader, or UNAVAILABLE. */
  public Leader require() {
    return current().orElseThrow(NO_LEADER::asRuntimeException);
  }

  @Override
  public synchronized void beginTerm(Term term) {
    if (closed) {
      throw NO_LEADER.asRuntimeException();
    }
    leader = Leader.beginTerm(context, term);
  }

  /** Ends the term, and begins no other. */
  @Override
  public synchronized void close() {
    closed = true;
    endTerm();
  }

  @Override
  public synchronized void endTerm() {
    Leader leaving = leader;
    leader = null;
    if (leaving != null) {
      onEnd.run();
      leaving.close();
    }
  }
}
