package io.loadctl.coordinator.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.loadctl.coordinator.access.Access;
import io.loadctl.proto.v1.Round;
import io.loadctl.runtime.wire.Dialer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Three members, of which "a" is asking and the others vote over real connections. */
class TermClaimTest {
  private static final ClusterSettings THREE =
      new ClusterSettings(
          new InetSocketAddress(0), 0, List.of(), 3, Duration.ofMinutes(5), Access.local());

  private final List<Runnable> closers = new ArrayList<>();
  private final Voter own = new Voter(() -> "a", new FleetTime());

  @AfterEach
  void close() {
    closers.forEach(Runnable::run);
  }

  @Test
  void oneOtherVoteOfTwoMakesAMajority() throws IOException {
    assertThat(claim(5, seeingAsOldest("a"), seeingAsOldest("b")).round()).isTrue();
    assertThat(claim(6, seeingAsOldest("b"), seeingAsOldest("b")).round()).isFalse();
  }

  @Test
  void aMemberThatIsAloneHasNoMajority() throws IOException {
    assertThat(claim(5).round()).isFalse();
  }

  @Test
  void aLaterTermDeposesALeaderThatStillLooksTheOldest() throws IOException {
    Voter other = seeingAsOldest("a");
    TermClaim claim = claim(5, other);
    assertThat(claim.round()).isTrue();

    other.vote(Round.newBuilder().setLeader("a").setTerm(9).build());

    assertThat(claim.round()).isFalse();
    assertThat(claim.highestTerm()).isEqualTo(9);
  }

  @Test
  void moreMembersThanWereAnnouncedNeedALargerMajority() throws IOException {
    assertThat(claim(5, seeingAsOldest("a"), seeingAsOldest("b"), seeingAsOldest("b")).round())
        .isFalse();
  }

  @Test
  void aClaimThatHasEndedIsNeverConfirmedAgain() throws IOException {
    TermClaim claim = claim(5, seeingAsOldest("a"));
    assertThat(claim.round()).isTrue();

    claim.end();

    assertThat(claim.round()).isFalse();
    assertThat(claim.wasConfirmedWithin(Duration.ofDays(1))).isFalse();
  }

  @Test
  void aVoterGivesATermToOneLeaderOnly() {
    AtomicReference<String> oldest = new AtomicReference<>("a");
    Voter voter = new Voter(oldest::get, new FleetTime());
    assertThat(voter.vote(Round.newBuilder().setLeader("a").setTerm(5).build()).getAcknowledged())
        .isTrue();

    oldest.set("b");

    assertThat(voter.vote(Round.newBuilder().setLeader("b").setTerm(5).build()).getAcknowledged())
        .isFalse();
    assertThat(voter.vote(Round.newBuilder().setLeader("b").setTerm(6).build()).getAcknowledged())
        .isTrue();
  }

  private static Voter seeingAsOldest(String member) {
    return new Voter(() -> member, new FleetTime());
  }

  private TermClaim claim(long term, Voter... others) throws IOException {
    List<Channel> channels = new ArrayList<>();
    for (Voter voter : others) {
      Server server =
          NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
              .addService(voter)
              .build()
              .start();
      Dialer dialer = Dialer.to("127.0.0.1:" + server.getPort());
      ManagedChannel channel = dialer.open(dialer.addresses().get(0));
      closers.addAll(List.of(channel::shutdownNow, server::shutdownNow));
      channels.add(channel);
    }
    return new TermClaim("a", term, own, new FleetTime(), () -> channels, THREE);
  }
}
