package io.loadctl.coordinator.leader;

import io.grpc.Status;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.cluster.Term;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Holds this member's {@link Leader} while it has one. Any thread may call it. */
public final class Leadership implements Membership.Office, AutoCloseable {
  /** Why a member that knows of no leader can do nothing. */
  public static final Status NO_LEADER =
      Status.UNAVAILABLE.withDescription(
          "this coordinator has no leader: it is starting, a leader is being chosen, or it is cut off"
              + " from the majority");

  private final LeaderContext context;
  private final Runnable onLeave;
  private volatile @Nullable Leader leader;
  private boolean closed;

  /** Runs {@code onLeave} at the end of each term. */
  public Leadership(LeaderContext context, Runnable onLeave) {
    this.context = context;
    this.onLeave = onLeave;
  }

  public Optional<Leader> current() {
    return Optional.ofNullable(leader);
  }

  /** The leader, or UNAVAILABLE. */
  public Leader require() {
    return current().orElseThrow(NO_LEADER::asRuntimeException);
  }

  @Override
  public synchronized void take(Term term) {
    if (closed) {
      throw NO_LEADER.asRuntimeException();
    }
    leader = Leader.takeOffice(context, term);
  }

  /** Leaves office for good. */
  @Override
  public synchronized void close() {
    closed = true;
    leave();
  }

  @Override
  public synchronized void leave() {
    Leader leaving = leader;
    leader = null;
    if (leaving != null) {
      onLeave.run();
      leaving.close();
    }
  }
}
