package io.loadctl.coordinator.cluster;

import io.grpc.Channel;
import io.grpc.ServerServiceDefinition;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** A coordinator's place in its cluster, as the wiring sees it. */
public interface Membership extends Cluster, AutoCloseable {
  /** What a member does when it begins and ceases to lead. Calls alternate, on one thread. */
  interface TermListener {
    /** May block. If it throws, the member tries again with a new term. */
    void beginTerm(Term term);

    void endTerm();
  }

  /** Begins to look for the other members, and offers them these services. */
  void join(List<ServerServiceDefinition> services, TermListener listener) throws IOException;

  /** The way to the leader, if that is another member. Calls on it end when the leader changes. */
  Optional<Channel> leader();

  /** The ways to all other members. */
  List<Channel> peers();

  @Override
  void close();
}
