package io.loadctl.protocols.tcp;

class TcpOnNioTest extends TcpTest {
  @Override
  protected boolean usesNativeSockets() {
    return false;
  }
}
