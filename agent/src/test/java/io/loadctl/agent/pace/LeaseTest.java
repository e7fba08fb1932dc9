package io.loadctl.agent.pace;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LeaseTest {
  private final Lease lease = new Lease(100);

  @Test
  void aRenewalExtendsItAndNeverShortensIt() {
    assertThat(lease.renew(200, 99)).isTrue();
    assertThat(lease.renew(150, 120)).isTrue();

    assertThat(lease.isOver(199)).isFalse();
    assertThat(lease.isOver(200)).isTrue();
  }

  @Test
  void onceAnyoneHasSeenItsEndNoRenewalRevivesIt() {
    assertThat(lease.isOver(100)).isTrue();

    assertThat(lease.renew(200, 99)).isFalse();
    assertThat(lease.isOver(101)).isTrue();
  }
}
