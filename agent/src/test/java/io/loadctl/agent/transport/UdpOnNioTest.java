package io.loadctl.agent.transport;

class UdpOnNioTest extends UdpTest {
  @Override
  protected boolean usesNativeSockets() {
    return false;
  }
}
