package io.loadctl.agent.transport;

class TcpOnNioTest extends TcpTest {
  @Override
  protected boolean usesNativeSockets() {
    return false;
  }
}
