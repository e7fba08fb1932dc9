package io.loadctl.agent.transport.local;

class UnixStreamOnNioTest extends UnixStreamTest {
  @Override
  protected boolean usesNativeSockets() {
    return false;
  }
}
