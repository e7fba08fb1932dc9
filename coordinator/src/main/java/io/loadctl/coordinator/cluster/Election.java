package io.loadctl.coordinator.cluster;

import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Begins and ends terms as the membership changes: the oldest member of a majority leads. */
final class Election {
  private static final Logger LOG = LoggerFactory.getLogger(Election.class);
  private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final int FAILURES_BEFORE_A_WARNING = 30;

  private final ClusterSettings settings;
  private final Voter voter;
  private final FleetTime time;
  private final PeerChannels channels;
  private volatile @Nullable TermClaim held;
  private long highestTerm;
  private long roundNanos;
  private int failures;

  Election(ClusterSettings settings, Voter voter, FleetTime time, PeerChannels channels) {
    this.settings = settings;
    this.voter = voter;
    this.time = time;
    this.channels = channels;
  }

  /** For any thread. */
  boolean leads() {
    TermClaim claim = held;
    return claim != null && claim.wasConfirmedWithin(settings.silence());
  }

  /** For the cluster's thread. */
  void step(List<HazelcastMember.Peer> members, Membership.TermListener listener) {
    boolean entitled = members.size() >= settings.majority() && members.get(0).local();
    TermClaim claim = held;
    if (claim == null) {
      if (entitled) {
        claimTerm(members, listener);
      }
    } else if (!entitled || !claim.self().equals(members.get(0).id())) {
      giveUpTerm(claim, listener, "it is no longer the oldest member of a majority");
    } else if (System.nanoTime() - roundNanos >= ROUND_NANOS) {
      roundNanos = System.nanoTime();
      if ((!claim.round() && !leads()) || claim.highestTerm() > claim.term()) {
        giveUpTerm(claim, listener, "no majority acknowledges it");
      }
    }
  }

  private void claimTerm(List<HazelcastMember.Peer> members, Membership.TermListener listener) {
    // From the clock, so that terms also rise across a restart of every member.
    long term =
        Math.max(
            Math.max(highestTerm, voter.term()) + 1, TimeUnit.NANOSECONDS.toMillis(time.nanos()));
    TermClaim claim =
        new TermClaim(members.get(0).id(), term, voter, time, channels::all, settings);
    try {
      if (claim.round()) {
        listener.beginTerm(new Term(term, claim::round));
        claim.establish();
        held = claim;
        failures = 0;
        LOG.info("this coordinator now leads (term {})", term);
        return;
      }
    } catch (StatusRuntimeException e) {
      LOG.debug("cannot begin to lead yet", e);
    }
    claim.end();
    highestTerm = Math.max(highestTerm, claim.highestTerm());
    if (++failures == FAILURES_BEFORE_A_WARNING) {
      LOG.warn(
          "no majority answers on the relay ports {}; are they open between the coordinators?",
          members.stream()
              .filter(peer -> !peer.local())
              .map(peer -> peer.relay().address())
              .toList());
    }
  }

  private void giveUpTerm(TermClaim claim, Membership.TermListener listener, String reason) {
    held = null;
    claim.end();
    highestTerm = Math.max(highestTerm, claim.highestTerm());
    listener.endTerm();
    LOG.warn("this coordinator no longer leads: {}", reason);
  }
}
