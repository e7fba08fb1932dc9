package io.loadctl.protocols.udp;

class UdpOnNioTest extends UdpTest {
  @Override
  protected boolean usesNativeSockets() {
    return false;
  }
}
