package io.loadctl.coordinator.cluster;

import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes and leaves office as the membership changes: the oldest member of a majority leads. */
final class Election {
  private static final Logger LOG = LoggerFactory.getLogger(Election.class);
  private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final int FAILURES_BEFORE_A_WARNING = 30;

  private final ClusterSettings settings;
  private final Voter voter;
  private final FleetTime time;
  private final Channels channels;
  private volatile @Nullable Campaign held;
  private long highestTerm;
  private long roundNanos;
  private int failures;

  Election(ClusterSettings settings, Voter voter, FleetTime time, Channels channels) {
    this.settings = settings;
    this.voter = voter;
    this.time = time;
    this.channels = channels;
  }

  /** For any thread. */
  boolean leads() {
    Campaign campaign = held;
    return campaign != null && campaign.wasConfirmedWithin(settings.silence());
  }

  /** For the cluster's thread. */
  void step(List<Grid.Peer> members, Membership.Office office) {
    boolean entitled = members.size() >= settings.majority() && members.get(0).local();
    Campaign campaign = held;
    if (campaign == null) {
      if (entitled) {
        stand(members, office);
      }
    } else if (!entitled || !campaign.self().equals(members.get(0).id())) {
      resign(office, "it is no longer the oldest member of a majority");
    } else if (System.nanoTime() - roundNanos >= ROUND_NANOS) {
      roundNanos = System.nanoTime();
      if ((!campaign.round() && !leads()) || campaign.highestTerm() > campaign.term()) {
        resign(office, "no majority acknowledges it");
      }
    }
  }

  private void stand(List<Grid.Peer> members, Membership.Office office) {
    // From the clock, so that terms also rise across a restart of every member.
    long term =
        Math.max(
            Math.max(highestTerm, voter.term()) + 1, TimeUnit.NANOSECONDS.toMillis(time.nanos()));
    Campaign campaign =
        new Campaign(members.get(0).id(), term, voter, time, channels::all, settings);
    try {
      if (campaign.round()) {
        office.take(new Term(term, campaign::round));
        campaign.establish();
        held = campaign;
        failures = 0;
        LOG.info("this coordinator now leads (term {})", term);
        return;
      }
    } catch (StatusRuntimeException e) {
      LOG.debug("cannot take office yet", e);
    }
    campaign.end();
    highestTerm = Math.max(highestTerm, campaign.highestTerm());
    if (++failures == FAILURES_BEFORE_A_WARNING) {
      LOG.warn(
          "no majority answers on the relay ports {}; are they open between the coordinators?",
          members.stream().filter(peer -> !peer.local()).map(Grid.Peer::relay).toList());
    }
  }

  private void resign(Membership.Office office, String reason) {
    Campaign campaign = held;
    if (campaign != null) {
      held = null;
      campaign.end();
      highestTerm = Math.max(highestTerm, campaign.highestTerm());
      office.leave();
      LOG.warn("this coordinator no longer leads: {}", reason);
    }
  }
}
