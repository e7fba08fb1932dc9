package io.loadctl.coordinator.quota;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.share.NarrowedShare;
import io.loadctl.traffic.share.Share;
import java.util.List;
import java.util.stream.IntStream;

/** What all of a run's streams ask for. Immutable. Times are elapsed nanoseconds. */
public final class Plan {
  private final RunSpec spec;
  private final List<RateChange> changes;
  private final List<Profile> profiles;
  private final List<Profile> firstProfiles;

  public Plan(RunSpec spec, List<RateChange> changes) {
    this.spec = spec;
    this.changes = List.copyOf(changes);
    this.profiles = Profiles.all(spec, changes);
    this.firstProfiles = changes.isEmpty() ? profiles : Profiles.all(spec, List.of());
  }

  /** The plan as an agent knows it that has heard of no change from this time on. */
  public Plan knownBefore(long nanos) {
    List<RateChange> known = changes.stream().filter(c -> c.getFromNanos() < nanos).toList();
    return known.size() == changes.size() ? this : new Plan(spec, known);
  }

  public int streams() {
    return profiles.size();
  }

  public Profile profile(int stream) {
    return profiles.get(stream);
  }

  /** The stream's messages that lie on these cards. */
  Share share(int stream, Deck deck, List<Integer> cards) {
    return Share.of(deck, cards, Share.blockLength(firstProfiles.get(stream), deck));
  }

  /** Whether the stream is dealt in cards, rather than run whole by each agent. */
  public boolean isShared(int stream) {
    return !spec.getStreams(stream).getLoad().getPerAgent();
  }

  public boolean isAnyShared() {
    return shared().findAny().isPresent();
  }

  /** False if a stream has the rate {@code max}. */
  public boolean isPaced() {
    return profiles.stream().allMatch(Profile::isPaced);
  }

  /** At the rate {@code max} time does not say which messages have gone, so cards cannot move. */
  public boolean canMoveCards() {
    return isAnyShared() && shared().allMatch(stream -> profile(stream).isPaced());
  }

  /** The shared streams that have the rate {@code max} and a count. */
  public List<Integer> sharedCountsAtMax() {
    return shared()
        .filter(stream -> !profile(stream).isPaced() && profile(stream).total() != Profile.ENDLESS)
        .boxed()
        .toList();
  }

  /** How many messages it has. */
  public long worth(Remainder remainder) {
    return new NarrowedShare(remainder.getStepsList())
        .countBelow(profile(remainder.getStream()).total());
  }

  /** Whether a stream is bounded by a count alone, and so ends late rather than skip. */
  public boolean mayEndLate() {
    return profiles.stream().anyMatch(profile -> profile.isPaced() && !profile.skipsOverflow());
  }

  public long durationNanos() {
    return profiles.stream().mapToLong(Profile::durationNanos).max().orElse(0);
  }

  public long burstNanos() {
    return Durations.ofSeconds(spec.hasBurstS() ? spec.getBurstS() : 1).toNanos();
  }

  /** The highest rate that the shared streams still have to reach, in messages a second. */
  public double sharedRate() {
    return shared().mapToDouble(this::peakRate).sum();
  }

  /** The same for the streams that each agent runs whole. */
  public double ratePerAgent() {
    return IntStream.range(0, streams())
        .filter(stream -> !isShared(stream))
        .mapToDouble(this::peakRate)
        .sum();
  }

  /** The rate of the whole run on this many agents. */
  public double rateOn(int agents) {
    return sharedRate() + (agents == 0 ? 0 : agents * ratePerAgent());
  }

  /** How many messages of the paced, shared streams are due before this time. */
  public long sharedBefore(long nanos) {
    return shared()
        .mapToObj(this::profile)
        .filter(Profile::isPaced)
        .mapToLong(profile -> profile.dueBefore(nanos))
        .sum();
  }

  private double peakRate(int stream) {
    if (!profile(stream).isPaced()) {
      return Double.POSITIVE_INFINITY;
    }
    return changes.isEmpty()
        ? profile(stream).peakRate()
        : Profiles.checkChange(spec, changes.get(changes.size() - 1).getRate());
  }

  private IntStream shared() {
    return IntStream.range(0, streams()).filter(this::isShared);
  }
}
